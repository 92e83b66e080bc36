// Every way to ask a rule set about a name. Which engine answers depends on what the DFA may spend.
import { pausable, PAUSED, runToEnd } from '../../dist/matcher/pause.js';
import { RuleSet } from '../../dist/matcher/rules/rule-set.js';
import { encodeText } from '../../dist/matcher/unicode/text.js';

export function inBatch(rules, names) {
  const parts = names.map(encodeText);
  let at = 0;
  const bounds = Int32Array.from(parts.flatMap(({ length }) => [at, (at += length)]));
  const out = new Uint8Array(names.length).fill(9);
  rules.matchAnyBatch(Buffer.concat(parts), bounds, 0, names.length, out);
  return Array.from(out, (answer) => [false, true][answer]);
}

/** Asks as the daemon does when it is always out of time. Yields at each pause. */
export function* withPauses(ask) {
  for (const notes = new Map(); ; yield) {
    try {
      let answer;
      pausable(-Infinity, notes, () => (answer = ask()));
      return answer;
    } catch (error) {
      if (error !== PAUSED) throw error;
    }
  }
}

/** Gives a function from a name to whether some rule holds, by each way. */
export function everyWay(spec, options) {
  const sets = Object.entries({
    usual: {},
    dfa: { credit: Infinity },
    'cramped DFA': { credit: Infinity, cacheBytes: 1500 },
    trie: { credit: -Infinity },
    'cramped trie': { credit: -Infinity, cacheBytes: 0 },
  }).map(([engine, resources]) => [engine, new RuleSet(spec, { ...options, ...resources })]);
  const paused = new RuleSet(spec, { ...options, credit: 200 });
  return (name) => {
    const bytes = encodeText(name);
    const [[, usual]] = sets;
    return Object.fromEntries([
      ...sets.flatMap(([engine, rules]) => [
        [`${engine}, cold batch`, inBatch(rules, [name])[0]],
        [`${engine}, string`, rules.matchAny(name)],
        [`${engine}, bytes`, rules.matchAnyBytes(bytes, 0, bytes.length)],
        [`${engine}, warm batch`, inBatch(rules, ['', name, `${name}ab`, name, 'b'])[3]],
      ]),
      ['paused', runToEnd(withPauses(() => paused.matchAny(name)))],
      ['first', usual.firstHolding(name) !== undefined],
      ['alone', usual.rules.some((rule) => rule.holds(name))],
    ]);
  };
}

/** The ways that do not give this answer. */
export const dissenting = (answers, expected) =>
  Object.keys(answers).filter((way) => answers[way] !== expected);
