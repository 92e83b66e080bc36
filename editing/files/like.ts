// Rules for the files that are like a given one: those of its set, with its ending, or with its very name.
import { ALL_KEYS, isSwitch } from '../../config/keys.js';
import { lastNameOf, parentOf, type RawPath } from '../../files/raw-path.js';
import { isSetName, SET_NAMES, type SetName } from '../../policy/model/rule-sets.js';
import { textOf } from '../../policy/path-text.js';
import { fileRule, type FileRule } from '../../policy/model/file-rule.js';
import { escapeRegex, escapeWildcard, isStorable } from '../../policy/rule-text/pattern-text.js';
import { PathQueries } from '../paths/path-queries.js';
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

/** For the ending, or for the name if it has none. */
export function ruleLike(name: string): FileRule {
  const ending = endingOf(name);
  return ending ? fileRule(`*${ending}`) : ruleForName(name);
}

export type Reach = 'in' | 'under' | 'everywhere';

export type Likeness =
  /** `texts` are the names or the endings. */
  | { readonly kind: 'name' | 'ending'; readonly texts: readonly string[] }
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
  { kind, texts }: Likeness & { kind: 'name' | 'ending' },
  reach: Reach,
): FileRule[] {
  const rules = texts.map((text) => (kind === 'name' ? ruleForName(text) : fileRule(`*${text}`)));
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
  const endings = namesOf(files).map(endingOf);
  const set = states.ruleSets.locked ? undefined : await setCovering(service, files);
  const choices: Likeness[] = [
    byName(files),
    ...(endings.includes(undefined)
      ? []
      : [{ kind: 'ending', texts: [...new Set(endings as string[])] } as const]),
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
