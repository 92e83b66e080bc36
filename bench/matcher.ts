import { deepStrictEqual } from 'node:assert';
import { StringMatcher } from '../matcher/index.js';
import { RuleSet } from '../matcher/rule-set.js';
import { parseSpec } from '../matcher/spec.js';
import { flat, manyRules, pack, realFiles, ruleSet, sample, shuffled } from './inputs.js';
import { bestOf, figure, millisecondsFor, printTable, race } from './measure.js';
import { nativePeers, type NativePeer } from './native-peers.js';
import { bareTableWalk, joinedRegExp, picomatchByRule, type Test } from './peers.js';
import { SHAPES, specOf } from './shapes.js';
import type { Stage } from './stage.js';

const NEW_NAMES = 20_000;
/** A peer's time grows with the rules, so with many rules it gets this many names over their number. */
const PEER_EFFORT = 300_000;
/** As the daemon hands them to the matcher. */
const BATCH = 512;

type Peers = Record<string, NativePeer>;

function countHidden(test: Test, names: readonly string[]): number {
  let hidden = 0;
  for (const name of names) if (test(name)) hidden++;
  return hidden;
}

function ours(spec: string): Test {
  const matcher = new StringMatcher(spec);
  return (name) => matcher.matchAny(name);
}

/** Gives a function that answers all the names, from their bytes. */
function inBatches(spec: string, names: readonly string[]): () => Uint8Array {
  const rules = new RuleSet(spec);
  const bytes = pack(names);
  let at = -1;
  const bounds = Int32Array.from(names.flatMap((name) => [++at, (at += Buffer.byteLength(name))]));
  const out = new Uint8Array(names.length);
  return () => {
    for (let from = 0; from < names.length; from += BATCH)
      rules.matchAnyBatch(bytes, bounds, from, Math.min(names.length, from + BATCH), out);
    return out;
  };
}

const nsEach = (ms: number, names: readonly string[]): number => (ms * 1e6) / names.length;

/** In ns a name, once warm. */
async function timesOf(...entries: [Test, readonly string[]][]): Promise<number[]> {
  const times = await race(
    7,
    entries.map(
      ([test, names]) =>
        () =>
          countHidden(test, names),
    ),
    bestOf,
  );
  return times.map((ms, i) => nsEach(ms, entries[i][1]));
}

export async function benchMatcher(stage: Stage): Promise<void> {
  const peers = nativePeers(stage);
  const { names, paths } = realFiles();
  await benchUsualRules(peers, flat(shuffled(names)));
  await benchShapes(peers, 'new names', names, Object.keys(SHAPES));
  await benchShapes(peers, 'new paths', paths, ['`*a*b*c`', '`!(*word*).ext`']);
  await benchScripts(names);
  await benchFirstRule(names);
}

async function benchUsualRules(peers: Peers, names: readonly string[]): Promise<void> {
  const specs = ['default', 'readme', 'desktop-30', 'large-1000'].map((name) => [name, ruleSet(name)]);
  const [native, inJavaScript]: string[][][] = [[], []];
  for (const [title, spec] of [...specs, ['10,000 rules', manyRules(10)]]) {
    const rules = parseSpec(spec);
    const test = ours(spec);
    const batches = inBatches(spec, names);
    deepStrictEqual(
      batches(),
      Uint8Array.from(names, (name) => Number(test(name))),
    );
    const [batchMs] = await race(7, [batches], bestOf);
    // fnmatch gets the wildcards, which are most of each set.
    const wildcards = rules.filter((rule) => rule.patternType === 'wildcard');
    const ofWildcards = new StringMatcher(wildcards);
    const cells = Object.entries(peers).map(([name, peer]) =>
      name.includes('fnmatch')
        ? peer(wildcards, names, (text) => ofWildcards.matchAny(text))
        : peer(rules, names, test),
    );
    native.push([title, figure(nsEach(batchMs, names)), ...cells]);

    const few = names.slice(0, Math.floor(PEER_EFFORT / rules.length));
    const others = rules.every((rule) => rule.expectMatch)
      ? [joinedRegExp(rules), picomatchByRule(rules)]
      : [];
    for (const other of others) deepStrictEqual(few.filter(other), few.filter(test));
    const times = await timesOf(
      [test, names],
      [bareTableWalk(), names],
      ...others.map((other): [Test, string[]] => [other, few]),
    );
    inJavaScript.push([title, ...[0, 1, 2, 3].map((i) => (i < times.length ? figure(times[i]) : 'cannot'))]);
  }
  printTable(['ns a name', 'ours, in a batch', ...Object.keys(peers)], native);
  printTable(['ns a name', '`matchAny`', 'table walk', 'one `RegExp`', 'picomatch'], inJavaScript);
}

/** Each name is asked about once, from rules that have just been compiled. */
async function benchShapes(
  peers: Peers,
  title: string,
  all: readonly string[],
  shapes: readonly string[],
): Promise<void> {
  const names = flat(shuffled(new Set(all)).slice(0, NEW_NAMES));
  const walk = bareTableWalk();
  const rows = [];
  for (const [shape, make] of Object.entries(SHAPES).filter(([name]) => shapes.includes(name))) {
    for (const count of [30, 300, 3000]) {
      const spec = specOf(make, count);
      const [times, walks]: number[][] = [[], []];
      for (let round = 0; round < 5; round++) {
        const test = ours(spec);
        times.push(await millisecondsFor(() => countHidden(test, names)));
        walks.push(await millisecondsFor(() => countHidden(walk, names)));
      }
      const [rules, test] = [parseSpec(spec), ours(spec)];
      const cells = Object.values(peers).map((peer) => peer(rules, names, test));
      const ms = bestOf(times);
      rows.push([shape, figure(count), figure(nsEach(ms, names)), figure(ms / bestOf(walks), '×'), ...cells]);
    }
  }
  printTable([`ns each, ${title}`, 'rules', 'ours', 'of the table walk', ...Object.keys(peers)], rows);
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
    const [test, walk] = [ours(ruleSet('desktop-30')), bareTableWalk()];
    const contenders = [
      inBatches(ruleSet('desktop-30'), spelled),
      ...[test, walk].map((each) => () => countHidden(each, spelled)),
    ];
    rows.push([script, ...(await race(7, contenders, bestOf)).map((ms) => figure(nsEach(ms, spelled)))]);
  }
  printTable(['ns a name, desktop-30', 'in a batch', '`matchAny`', 'table walk'], rows);
}

/** What `explain` asks of the matcher, on names that only the last rule hides. */
async function benchFirstRule(names: readonly string[]): Promise<void> {
  const hidden = flat(sample(names, NEW_NAMES).map((name) => `x${name}.last`));
  const others = ruleSet('large-1000').split('\t');
  const sets = [1, 30, 1000].map(
    (count) => new RuleSet([...others.slice(0, 2 * count - 2), 'wc=', '*.last'].join('\t')),
  );
  const times = await timesOf(
    ...sets.map((rules): [Test, string[]] => [(name) => rules.firstHolding(name) !== undefined, hidden]),
  );
  const compileMs = await race(
    7,
    sets.map(
      ({ spec }) =>
        () =>
          new RuleSet(spec),
    ),
    bestOf,
  );
  printTable(
    ['rules', 'finding the first that holds', 'compiling'],
    sets.map(({ rules }, i) => [figure(rules.length), figure(times[i], 'ns'), figure(compileMs[i], 'ms')]),
  );
}
