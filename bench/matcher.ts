import { deepStrictEqual } from 'node:assert';
import { StringMatcher } from '../matcher/index.js';
import { RuleSet } from '../matcher/rules/rule-set.js';
import { parseSpec } from '../matcher/syntax/spec.js';
import { flat, manyRules, pack, realFiles, ruleSet, shuffled, respelled, SCRIPTS } from './support/inputs.js';
import { figure, printTable } from './support/measure.js';
import { nativePeers } from './support/native-peers.js';
import { bareTableWalk, joinedRegExp, picomatchByRule, type Test } from './support/peers.js';
import { SHAPES, specOf } from './shapes.js';
import type { Stage } from './support/stage.js';

const NEW_NAMES = 20_000;
/** A peer's time grows with the rules, so with many rules it gets this many names over their number. */
const PEER_EFFORT = 300_000;
/** As the daemon hands them to the matcher. */
const BATCH = 512;
const ROUNDS = 5;

/** Answers the names from `from` up to `to`. */
type Answer = (from: number, to: number) => unknown;

/** In ns a name, counting each batch at its best, as the peers in C do. `prepare` is called before each round. */
function timeOf(names: readonly string[], prepare: () => Answer): number {
  const best = new Float64Array(Math.ceil(names.length / BATCH)).fill(Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    const answer = prepare();
    for (let from = 0; from < names.length; from += BATCH) {
      const start = performance.now();
      answer(from, Math.min(names.length, from + BATCH));
      best[from / BATCH] = Math.min(best[from / BATCH], performance.now() - start);
    }
  }
  return (best.reduce((sum, ms) => sum + ms) * 1e6) / names.length;
}

function oneByOne(test: Test, names: readonly string[]): number {
  return timeOf(names, () => (from, to) => {
    let hidden = 0;
    for (let i = from; i < to; i++) if (test(names[i])) hidden++;
    return hidden;
  });
}

function ours(spec: string): Test {
  const matcher = new StringMatcher(spec);
  return (name) => matcher.matchAny(name);
}

/** From the names' bytes. If they are to be new, each round has rules that have just been compiled. */
function inBatches(spec: string, names: readonly string[], areNew: boolean): number {
  const bytes = pack(names);
  let at = -1;
  const bounds = Int32Array.from(names.flatMap((name) => [++at, (at += Buffer.byteLength(name))]));
  const out = new Uint8Array(names.length);
  const kept = new RuleSet(spec);
  const ns = timeOf(names, () => {
    const rules = areNew ? new RuleSet(spec) : kept;
    return (from, to) => rules.matchAnyBatch(bytes, bounds, from, to, out);
  });
  deepStrictEqual(
    out,
    Uint8Array.from(names, (name) => Number(kept.matchAny(name))),
  );
  return ns;
}

export function benchMatcher(stage: Stage): void {
  const { hyperscan, re2, fnmatch } = nativePeers(stage);
  const names = flat(shuffled(realFiles().names));
  const specs = ['default', 'readme', 'desktop-30', 'large-1000'].map((name) => [name, ruleSet(name)]);
  const native: string[][] = [];
  const inJavaScript: string[][] = [];
  for (const [title, spec] of [...specs, ['10,000 rules', manyRules(10)]]) {
    const rules = parseSpec(spec);
    const test = ours(spec);
    const trial = { rules, names, ours: test, areNew: false, patienceS: 120 };
    // fnmatch gets the wildcards, which are most of each set.
    const wildcards = rules.filter((rule) => rule.patternType === 'wildcard');
    const ofWildcards = new StringMatcher(wildcards);
    native.push([
      title,
      figure(inBatches(spec, names, false)),
      hyperscan(trial),
      re2(trial),
      fnmatch({ ...trial, rules: wildcards, ours: (name) => ofWildcards.matchAny(name) }),
    ]);

    const few = names.slice(0, Math.floor(PEER_EFFORT / rules.length));
    const others = [joinedRegExp, picomatchByRule].map((make) => {
      if (!rules.every((rule) => rule.expectMatch)) return 'cannot';
      const other = make(rules);
      deepStrictEqual(few.filter(other), few.filter(test));
      return figure(oneByOne(other, few));
    });
    inJavaScript.push([
      title,
      ...[test, bareTableWalk()].map((each) => figure(oneByOne(each, names))),
      ...others,
    ]);
  }
  printTable(['ns a name', 'ours, in a batch', 'Hyperscan', '`RE2::Set`', '`fnmatch`'], native);
  printTable(['ns a name', '`matchAny`', 'table walk', 'one `RegExp`', 'picomatch'], inJavaScript);
  benchScripts(names);
}

function benchScripts(names: readonly string[]): void {
  const spec = ruleSet('desktop-30');
  const rows = Object.keys(SCRIPTS).map((script) => {
    const spelled = flat(names.map((name) => respelled(name, script)));
    const times = [
      inBatches(spec, spelled, false),
      oneByOne(ours(spec), spelled),
      oneByOne(bareTableWalk(), spelled),
    ];
    return [script, ...times.map((ns) => figure(ns))];
  });
  printTable(['ns a name, desktop-30', 'in a batch', '`matchAny`', 'table walk'], rows);
}

/** Each name is asked about once, from rules that have just been compiled. */
export function benchShapes(stage: Stage): void {
  const { hyperscan, re2, fnmatch } = nativePeers(stage);
  const names = flat(shuffled(new Set(realFiles().names)).slice(0, NEW_NAMES));
  const rows = [];
  for (const [shape, make] of Object.entries(SHAPES)) {
    for (const count of [30, 300, 3000]) {
      const spec = specOf(make, count);
      const ns = inBatches(spec, names, true);
      const walk = oneByOne(bareTableWalk(), names);
      const trial = { rules: parseSpec(spec), names, ours: ours(spec), areNew: true, patienceS: 10 };
      const cells = [hyperscan(trial), re2(trial), re2({ ...trial, areNew: false }), fnmatch(trial)];
      rows.push([shape, figure(count), figure(ns), figure(ns / walk, '×'), ...cells]);
    }
  }
  printTable(
    ['ns a new name', 'rules', 'ours', 'of the walk', 'Hyperscan', '`RE2::Set`', 'RE2, seen', '`fnmatch`'],
    rows,
  );
}
