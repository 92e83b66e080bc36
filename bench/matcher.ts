import { deepStrictEqual } from 'node:assert';
import { StringMatcher } from '../matcher/index.js';
import { parseSpec } from '../matcher/spec.js';
import { flat, manyRules, pack, realFiles, ruleSet, sample } from './inputs.js';
import { atLeast, atMost, figure, median, millisecondsFor, printTable, race } from './measure.js';
import { bareTableWalk, joinedRegExp, picomatchByRule, type Test } from './peers.js';
import type { Stage } from './stage.js';

const COLD_NAMES = 10_000;
/** A peer's time grows with the rules, so with many rules it gets this many names over their number. */
const PEER_EFFORT = 1_000_000;

function countHidden(test: Test, names: readonly string[]): number {
  let hidden = 0;
  for (const name of names) if (test(name)) hidden++;
  return hidden;
}

function ours(rules: ConstructorParameters<typeof StringMatcher>[0]): Test {
  const matcher = new StringMatcher(rules);
  return (name) => matcher.matchAny(name);
}

/** In ns a name, once warm. */
async function timesOf(...entries: [Test, readonly string[]][]): Promise<number[]> {
  const times = await race(
    11,
    entries.map(
      ([test, names]) =>
        () =>
          countHidden(test, names),
    ),
  );
  return times.map((ms, i) => (ms * 1e6) / entries[i][1].length);
}

async function compare(stage: Stage, fnmatch: string, spec: string, names: readonly string[]) {
  const rules = parseSpec(spec);
  const few = sample(names, rules.length <= 30 ? names.length : Math.floor(PEER_EFFORT / rules.length));
  const test = ours(spec);
  const peers = rules.every((rule) => rule.expectMatch)
    ? [picomatchByRule(rules), joinedRegExp(rules, false), joinedRegExp(rules, true)]
    : [];
  for (const peer of peers) deepStrictEqual(few.filter(peer), few.filter(test));

  const wildcards = rules.filter((rule) => rule.patternType === 'wildcard');
  const args = wildcards.map((rule) => (rule.charHandling === 'case-sensitive' ? 'c' : 'i') + rule.pattern);
  const [inC, answers] = (await stage.run(fnmatch, args, pack(few))).split('\n');
  deepStrictEqual(
    few.filter((_, i) => answers[i] === '1'),
    few.filter(ours(wildcards)),
  );

  const [own, limit, pico, joined, trimmed] = await timesOf(
    [test, names],
    [bareTableWalk(), names],
    ...peers.map((peer): [Test, string[]] => [peer, few]),
  );
  return { own, limit, inC: Number(inC), pico, joined, trimmed };
}

async function cold(make: () => Test, names: readonly string[]): Promise<number> {
  const times = [];
  for (let round = 0; round < 3; round++) times.push(await millisecondsFor(() => countHidden(make(), names)));
  return median(times);
}

export async function benchMatcher(stage: Stage): Promise<void> {
  const { names } = realFiles();
  const fnmatch = stage.compile('fnmatch');
  const results: Record<string, Awaited<ReturnType<typeof compare>>> = {};
  for (const name of ['default', 'readme', 'desktop-30', 'large-1000'])
    results[name] = await compare(stage, fnmatch, ruleSet(name), names);
  results['10,000 rules'] = await compare(stage, fnmatch, manyRules(10), names);
  printTable(
    ['ns a name', 'ours', 'the limit', '`fnmatch` in C', 'picomatch', 'joined `RegExp`', 'trimmed `RegExp`'],
    Object.entries(results).map(([name, times]) => [
      name,
      ...Object.values(times).map((ns) => (ns ? figure(ns) : 'cannot')),
    ]),
  );

  const large = ruleSet('large-1000');
  const first = sample(names, COLD_NAMES);
  const [ownCold, picoCold] = [
    await cold(() => ours(large), first),
    await cold(() => picomatchByRule(parseSpec(large)), first),
  ];
  const overLimit = (name: string, most: number): string[] => [
    `${name}, over the limit`,
    ...atMost(results[name].own / results[name].limit, most),
  ];
  const lead = (name: string, peer: 'pico' | 'joined' | 'trimmed', least: number): string[] => [
    `${name}, faster than ${peer === 'pico' ? 'picomatch' : `the ${peer} \`RegExp\``}`,
    ...atLeast(results[name][peer] / results[name].own, least),
  ];
  printTable(
    ['ratio', 'measured', 'target'],
    [
      overLimit('default', 0.5),
      lead('default', 'joined', 1),
      lead('default', 'trimmed', 1),
      overLimit('readme', 2),
      overLimit('desktop-30', 2),
      lead('desktop-30', 'joined', 3),
      lead('desktop-30', 'trimmed', 3),
      overLimit('large-1000', 4),
      lead('large-1000', 'pico', 300),
      [
        `large-1000, cold (${figure(ownCold, 'ms')}), faster than picomatch`,
        ...atLeast(picoCold / ownCold, 1),
      ],
    ],
  );
  await benchScripts(names);
}

/** The real names, with the letters before their first dot replaced. */
async function benchScripts(names: readonly string[]): Promise<void> {
  const scripts: Record<string, (letter: number) => string> = {
    Cyrillic: (letter) => String.fromCharCode(0x430 + letter),
    CJK: (letter) => String.fromCharCode(0x4e00 + letter * 97),
    decomposed: (letter) => String.fromCharCode(97 + letter) + (letter % 4 === 0 ? '\u0301' : ''),
  };
  const rows = [];
  for (const [script, spell] of Object.entries(scripts)) {
    const spelled = flat(
      names.map((name) =>
        name.replace(/^[^.]*/, (stem) =>
          stem.replace(/[a-z]/g, (letter) => spell(letter.charCodeAt(0) - 97)),
        ),
      ),
    );
    const tests = [bareTableWalk(), ours(ruleSet('desktop-30')), ours(ruleSet('large-1000'))];
    const [limit, ...times] = await timesOf(...tests.map((test): [Test, string[]] => [test, spelled]));
    rows.push([script, ...times.map((ns) => `${figure(ns, 'ns')}, ${figure(ns / limit, '×')} the limit`)]);
  }
  printTable(['names', 'desktop-30', 'large-1000'], rows);
}
