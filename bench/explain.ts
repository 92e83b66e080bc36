// What it costs to name the rule that hides a file, when that is the last of many.
import { strictEqual } from 'node:assert';
import { RuleSet } from '../matcher/rules/rule-set.js';
import { pack, realFiles, ruleSet, sample } from './support/inputs.js';
import { bestOf, figure, median, printTable, race } from './support/measure.js';
import { stop, type Stage } from './support/stage.js';

const FILES = 1000;

export async function benchExplain(stage: Stage): Promise<void> {
  const names = sample(realFiles().names, FILES).map((name) => `x${name}.last`);
  const batch = pack(names);
  const others = ruleSet('large-1000').split('\t');
  const rows = [];
  for (const count of [1, 30, 1000]) {
    const spec = [...others.slice(0, 2 * count - 2), 'wc=', '*.last'].join('\t');
    const daemon = await stage.startDaemon(spec);
    const link = await stage.link();
    let asked = 0;
    const [oneMs] = await race(5 * FILES, [() => link.call('explain', names[asked++ % FILES])], median);
    const [allMs] = await race(100, [() => link.call('explainAll', batch)], median);
    const [reasons, reasonOfPath] = await link.call('explainAll', batch);
    strictEqual(reasons[reasonOfPath[0]][2], count - 1);
    await stop(daemon);
    const [compileMs] = await race(20, [() => new RuleSet(spec)], bestOf);
    rows.push([figure(count), ...[oneMs, allMs, compileMs].map((ms) => figure(ms, 'ms'))]);
  }
  printTable(['rules', '`explain`', '`explainAll`, 1,000 names', 'compiling'], rows);
}
