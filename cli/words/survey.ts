// What a walk has found.
import type { Consequences, Tally } from '../../editing/survey/survey.js';
import type { Walked, WalkOptions } from '../../editing/survey/walk.js';
import { shown } from '../../policy/path-text.js';
import { withProgress } from '../progress.js';

/** Without `toLocaleString`, whose first call takes 20 ms. */
export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : many}`;

export const entriesIn = (count: number): string => counted(count, 'entry', 'entries');

export const showingProgress = <T extends Walked>(
  mostMs: number,
  walk: (options: WalkOptions<Walked>) => Promise<T>,
): Promise<T> =>
  withProgress((show, signal) =>
    walk({
      mostMs,
      signal,
      onProgress: ({ entries }) =>
        show(() => `Looked at ${entriesIn(entries)}. Ctrl-C shows what has been found.`),
    }),
  );

export const describeExamples = ({ folder }: Walked, { examples }: Tally): string[] =>
  examples.map((path) => shown(path.slice(folder.length === 1 ? 1 : folder.length + 1)));

/** What the walk has not seen. */
export const describeGaps = ({ complete, unreadable }: Walked): string[] => [
  ...(complete ? [] : ['The search is incomplete, so there may be more.']),
  ...(unreadable > 0 ? [`${counted(unreadable, 'folder')} could not be read.`] : []),
];

export function describeConsequences(found: Consequences, verb: 'hides' | 'shows'): string[] {
  const { count, examples } = found[verb];
  const start = `In ${shown(found.folder)} and below, it would ${verb.slice(0, -1)}`;
  const gaps = describeGaps(found);
  const seen = `${entriesIn(found.entries)}${gaps.length > 0 ? ' that were looked at' : ''}`;
  if (count === 0)
    return [gaps.length > 0 ? `${start} none of the ${seen}.` : `${start} nothing more.`, ...gaps];
  return [
    `${start} ${found.complete ? '' : 'at least '}${count} of ${seen}${count > examples.length ? ', such as' : ''}:`,
    ...describeExamples(found, found[verb]).map((path) => `  ${path}`),
    ...gaps,
  ];
}
