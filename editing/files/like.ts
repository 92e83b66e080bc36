// Rules for the files that are like a given one: those of its set, with its ending beside a file, with its ending, or with its very name.
import { ALL_KEYS, isSwitch } from '../../config/keys.js';
import { childOf, lastNameOf, parentOf, type RawPath } from '../../files/raw-path.js';
import { isSetName, SET_NAMES, type SetName } from '../../policy/model/rule-sets.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { fileRule, type FileRule } from '../../policy/model/file-rule.js';
import { escapeRegex, escapeWildcard, isStorable } from '../../policy/rule-text/pattern-text.js';
import { PathQueries } from '../paths/path-queries.js';
import { isOnDisk } from '../paths/paths.js';
import { predictEffects, type Effect } from '../rules/effect.js';
import { changeRules, readStates, valuesAfter } from '../rules/lists.js';
import { switchSets, withSets } from '../rules/switches.js';
import type { Service } from '../service.js';
import type { ChosenFile } from './chosen-files.js';

const ruleForName = (name: string): FileRule =>
  isStorable(name)
    ? fileRule(escapeWildcard(name))
    : fileRule(`^${escapeRegex(name)}$`, { patternType: 'regex' });

/** A double ending stays whole: `x.min.js` is no reason to hide every `.js`. A number is no ending. */
function endingOf(name: string): string | undefined {
  return /(?<=.)(?:~|(?:\.\p{L}[\p{L}\d]{0,11})?\.(?=\d*\p{L})[\p{L}\d]{1,12})$/su.exec(name)?.[0];
}

/** What follows the name of the longest neighbour that this name starts with, as `.asd` follows `take.wav`. */
function endingAfterNeighbour(path: RawPath): string | undefined {
  const name = textOf(lastNameOf(path));
  const cuts = Array.from(name.matchAll(/(?<=.)[.~]|(?<=.\.\w+)-/gs), ({ index }) => index).reverse();
  const cut = cuts.find(
    (end) =>
      name.slice(0, end) !== '.' &&
      name.slice(0, end) !== '..' &&
      isOnDisk(childOf(parentOf(path), rawPathOf(name.slice(0, end)))),
  );
  return cut !== undefined && isStorable(name.slice(cut)) ? name.slice(cut) : undefined;
}

const RULE_FOR = {
  name: ruleForName,
  companion: (ending: string) => fileRule(`*${escapeWildcard(ending)}`, { beside: '*' }),
  ending: (ending: string) => fileRule(`*${ending}`),
};

/** For a companion of the same kind, or else for the ending, or else for the very name. */
export function ruleLike(path: RawPath): FileRule {
  const name = textOf(lastNameOf(path));
  const afterNeighbour = endingAfterNeighbour(path);
  const ending = endingOf(name);
  return afterNeighbour
    ? RULE_FOR.companion(afterNeighbour)
    : ending
      ? RULE_FOR.ending(ending)
      : RULE_FOR.name(name);
}

export type Reach = 'in' | 'under' | 'everywhere';

export type Likeness =
  /** `texts` are the names or the endings. */
  | { readonly kind: keyof typeof RULE_FOR; readonly texts: readonly string[] }
  | { readonly kind: 'set'; readonly set: SetName };

const namesOf = (files: readonly ChosenFile[]): string[] => [
  ...new Set(files.map(({ path }) => textOf(lastNameOf(path)))),
];

export const byName = (files: readonly ChosenFile[]): Likeness => ({ kind: 'name', texts: namesOf(files) });

/** The set that would hide all of the files. */
async function setCovering(service: Service, files: readonly ChosenFile[]): Promise<SetName | undefined> {
  const nothingElse = Object.fromEntries(ALL_KEYS.map((key) => [key, isSwitch(key) ? 'false' : '']));
  const trial = await service.openTrial({ ...nothingElse, ruleSets: SET_NAMES.join() });
  const [{ set }, ...others] = await new PathQueries(trial).explain(files.map(({ path }) => path));
  return set !== undefined && isSetName(set) && others.every((why) => why.set === set) ? set : undefined;
}

function rulesFor(
  files: readonly ChosenFile[],
  { kind, texts }: Likeness & { kind: keyof typeof RULE_FOR },
  reach: Reach,
): FileRule[] {
  const rules = texts.map(RULE_FOR[kind]);
  if (reach === 'everywhere') return rules;
  // Search results can be in several folders.
  const folders = new Map(
    files.map(({ path, spellings }) => [parentOf(path), [...new Set(spellings.map(parentOf).map(textOf))]]),
  );
  return [...folders.values()].flatMap((spellings) =>
    rules.map((rule) => ({ ...rule, place: reach, folders: spellings })),
  );
}

/** Each way to hide the files and their like, the narrowest first, with what it would hide in the first file's folder. */
export async function likenessesOf(
  service: Service,
  files: readonly ChosenFile[],
): Promise<{ folder: RawPath; choices: (Likeness & { effect: Effect })[] }> {
  const states = await readStates(service);
  const byEndings = (kind: 'companion' | 'ending', endings: (string | undefined)[]): Likeness[] =>
    endings.includes(undefined) ? [] : [{ kind, texts: [...new Set(endings as string[])] }];
  const set = states.ruleSets.locked ? undefined : await setCovering(service, files);
  const choices: Likeness[] = [
    byName(files),
    ...byEndings(
      'companion',
      files.map(({ path }) => endingAfterNeighbour(path)),
    ),
    ...byEndings('ending', namesOf(files).map(endingOf)),
    ...(set ? [{ kind: 'set', set } as const] : []),
  ];
  const trials = choices.map((choice) =>
    choice.kind === 'set'
      ? { ruleSets: withSets(states.ruleSets.value, [choice.set], true) }
      : valuesAfter(states, { add: rulesFor(files, choice, 'everywhere') }),
  );
  const folder = parentOf(files[0].path);
  const effects = await predictEffects(service, states, trials, folder);
  return { folder, choices: choices.map((choice, i) => ({ ...choice, effect: effects[i] })) };
}

export const hideLike = (
  service: Service,
  files: readonly ChosenFile[],
  choice: Likeness,
  reach: Reach,
): Promise<void> =>
  choice.kind === 'set'
    ? switchSets(service, [choice.set], true)
    : changeRules(service, { add: rulesFor(files, choice, reach) });
