// `rules add` and `rules import`.
import { basename, dirname } from 'node:path';
import { SPEC_KEYS, type SpecKey } from '../../config/keys.js';
import { bytesOf } from '../../files/raw-path.js';
import { readSmallFile } from '../../files/read-file.js';
import { formatSpec, parseSpec, toPair, type MatchSpec } from '../../matcher/syntax/spec.js';
import { printable } from '../../matcher/unicode/text.js';
import { doubtAbout, invertedTogether, type Advice } from '../../policy/advice/checker.js';
import type { KeyedRule } from '../../policy/advice/finding.js';
import { adviceForSaved, adviceForUnsaved } from '../../policy/advice/wording.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { recording } from '../history/changes.js';
import type { QueryOptions } from '../options.js';
import { complain, onTerminal, printLines, report } from '../output.js';
import { PathQueries } from '../paths/path-queries.js';
import { isOnDisk } from '../paths/paths.js';
import { openTrial, type ServiceHandle } from '../service.js';
import { readGitignore } from './gitignore-import.js';
import { keyOf, newRule, type RuleFlags } from './new-rule.js';
import { spellingsOf, surroundings } from './path-patterns.js';
import { describeEffect, observeEffect } from './rule-effect.js';
import { readRules, showRules } from './rule-list.js';

export interface AddOptions extends RuleFlags, QueryOptions {
  readonly dryRun?: boolean;
  readonly replace?: readonly [key: SpecKey, index: number];
}

const isSame = (a: MatchSpec, b: MatchSpec): boolean => toPair(a).join() === toPair(b).join();

function adviceOn(rule: KeyedRule, rules: readonly MatchSpec[]): Advice[] {
  const index = rules.findIndex((other) => isSame(other, rule));
  const doubt = index < 0 ? undefined : doubtAbout(rule, surroundings());
  const advice = doubt
    ? { ...doubt, indices: [index] }
    : !rule.expectMatch && invertedTogether(rule.key, rules);
  return advice ? [advice] : [];
}

/** The lists that the new rule changes, as they will be. */
async function listsWith(
  service: ServiceHandle,
  rule: KeyedRule,
  { replace }: AddOptions,
): Promise<Map<SpecKey, MatchSpec[]>> {
  const lists = new Map([[rule.key, await readRules(service, rule.key)]]);
  const [key, index] = replace ?? [];
  if (key) {
    const rules = lists.get(key) ?? (await readRules(service, key));
    if (index! >= rules.length) throw new Error(`there is no rule ${index! + 1}: ${key} has ${rules.length}`);
    lists.set(key, rules.toSpliced(index!, 1));
  }
  const own = lists.get(rule.key)!;
  if (!own.some((other) => isSame(other, rule))) own.push(rule);
  return lists;
}

export async function addRule(service: ServiceHandle, pattern: string, options: AddOptions): Promise<void> {
  const rule = newRule(pattern, options, (await readRules(service, keyOf(options))).length);
  const folder = options.in === undefined ? undefined : spellingsOf(options.in);
  const isElsewhere = folder !== undefined && !folder.includes(surroundings().workingFolder ?? '');
  const watched = ['.', ...(isElsewhere ? [folder[0]] : [])].map(rawPathOf);
  const verb = options.show ? 'shows' : 'hides';
  const missing =
    folder && !isOnDisk(rawPathOf(folder[0])) ? [`there is no folder ${folder[0]} at present.`] : [];

  if (options.dryRun) {
    const lists = await listsWith(service, rule, options);
    const trial = Object.fromEntries([...lists].map(([key, rules]) => [key, formatSpec(rules)]));
    const [before, after] = [new PathQueries(await openTrial({})), new PathQueries(await openTrial(trial))];
    const effects = await Promise.all(
      watched.slice(0, 2 - missing.length).map(async (path) => (await observeEffect(before, path))(after)),
    );
    const rules = lists.get(rule.key)!;
    const advice = [
      ...missing,
      ...adviceOn(rule, rules).map((one) => adviceForUnsaved(rule.key, rules, one)),
    ];
    if ((await service.call('getSetting', rule.key))[0].locked)
      advice.push(`${rule.key} is locked, so this rule cannot be saved.`);
    const { entries, hides, shows } = effects.at(-1)!;
    await report(options, { entries, hides: hides.map(textOf), shows: shows.map(textOf), advice }, () => [
      ...effects.flatMap((effect) => describeEffect(effect, verb, false)),
      'Nothing was saved.',
    ]);
    if (!options.json) advice.forEach(complain);
    return;
  }

  const queries = new PathQueries(service);
  const observers = await Promise.all(
    (onTerminal && !options.json ? watched : []).map((path) =>
      observeEffect(queries, path).catch(() => undefined),
    ),
  );
  await recording(service, async ({ call }) => {
    if (!options.replace) return void (await call('addRule', rule.key, ...toPair(rule)));
    const [key, index] = options.replace;
    await listsWith(service, rule, options);
    const old = [toPair((await readRules(service, key))[index])];
    await call('changeRules', rule.key, key === rule.key ? old : [], [toPair(rule)]);
    if (key !== rule.key) await call('changeRules', key, old, []);
  });
  const rules = parseSpec((await showRules(service, options))[rule.key].value);
  for (const observer of observers)
    if (observer) await printLines(describeEffect(await observer(), verb, true));
  [...missing, ...adviceForSaved(rule.key, rules, adviceOn(rule, rules), false)].forEach(complain);
}

export async function importRules(
  service: ServiceHandle,
  file: string,
  options: QueryOptions,
): Promise<void> {
  const { bytes, problem = 'no such file or directory' } = await readSmallFile(bytesOf(rawPathOf(file)));
  if (!bytes) throw new Error(`cannot read ${file}: ${problem}`);
  const lines = readGitignore(
    bytes,
    basename(file) === '.gitignore' ? spellingsOf(dirname(file)) : undefined,
  );
  for (const { number, text, rule, problem } of lines)
    if (problem)
      complain(`${file}:${number}: ${rule ? '' : 'left out '}"${printable(text.slice(0, 80))}": ${problem}.`);
  const rules = lines.flatMap(({ rule }) => rule ?? []);
  if (rules.length === 0) throw new Error(`${file} has no pattern that can be taken. Nothing was changed.`);
  await recording(service, async ({ call }) => {
    for (const key of SPEC_KEYS) {
      const added = rules.filter((rule) => rule.key === key).map(toPair);
      if (added.length > 0) await call('changeRules', key, [], added);
    }
  });
  await showRules(service, options);
  if (!options.json)
    await printLines([
      `Took ${rules.length} of ${lines.length} patterns. "tde-hidden undo" takes them all back.`,
    ]);
}
