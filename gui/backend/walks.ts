// The answers that take a walk through the user's files.
import { homedir } from 'node:os';
import { uriOf } from '../../editing/paths/addresses.js';
import type { RuleChange } from '../../editing/rules/lists.js';
import { foldersOfRule } from '../../editing/rules/missing-folders.js';
import type { Service } from '../../editing/service.js';
import {
  surveyChange,
  surveySets,
  type Consequences,
  type Survey,
  type Tally,
} from '../../editing/survey/survey.js';
import type { Walked, WalkOptions } from '../../editing/survey/walk.js';
import { lastNameOf, parentOf } from '../../files/raw-path.js';
import { rawPathOf, shown } from '../../policy/path-text.js';
import type { Found, Preview, Progress, SetCounts } from '../protocol.js';
import type { Asking } from './window-process.js';

const MOST_MS = 60_000;

const foundOf = ({ count, examples }: Tally): Found => ({
  count,
  examples: examples.map((path) => ({ name: shown(lastNameOf(path)), folder: uriOf(parentOf(path)) })),
});

/** One walk at a time, for one part of the window. */
export class Walker {
  #running = new AbortController();

  stop(): void {
    this.#running.abort();
  }

  async run<T extends Walked, Result>(
    { signal, tell }: Asking<Result & Progress>,
    walk: (options: WalkOptions<T>) => Promise<T>,
    resultOf: (walked: T) => Result,
  ): Promise<Result & Progress> {
    this.stop();
    const running = (this.#running = new AbortController());
    const onProgress = (walked: T): void =>
      signal.aborted
        ? running.abort()
        : tell(() => ({ ...resultOf(walked), isDone: false, isComplete: false }));
    const walked = await walk({ mostMs: MOST_MS, signal: running.signal, onProgress });
    return { ...resultOf(walked), isDone: true, isComplete: walked.complete };
  }
}

export const countSets = (service: Service, walker: Walker, asking: Asking<SetCounts>): Promise<SetCounts> =>
  walker.run(
    asking,
    (options: WalkOptions<Survey>) => surveySets(service, rawPathOf(homedir()), options),
    ({ sets }) => ({ sets: Object.fromEntries(sets.map(({ name, found }) => [name, foundOf(found)])) }),
  );

/** The preview covers the place that the new rule covers. For "everywhere", that is the home. */
export function previewRule(
  service: Service,
  change: RuleChange,
  walker: Walker,
  asking: Asking<Preview>,
): Promise<Preview> {
  const [rule] = change.add!;
  const folder = rawPathOf(foldersOfRule(rule).at(0) ?? homedir());
  return walker.run(
    asking,
    (options: WalkOptions<Consequences>) =>
      surveyChange(service, change, folder, { ...options, isShallow: rule.place === 'in' }),
    ({ hides, shows }) => ({ folder: uriOf(folder), hides: foundOf(hides), shows: foundOf(shows) }),
  );
}
