// Many clients at once, while the rules keep changing. A wrong answer or a lost call ends the run.
import { deepStrictEqual, strictEqual } from 'node:assert';
import { StringMatcher } from '../matcher/index.js';
import { pack, realFiles, ruleSet } from './support/inputs.js';
import { figure, millisecondsFor, percentile, printTable } from './support/measure.js';
import { megabytesOf, type Stage } from './support/stage.js';

const CLIENTS = 50;
const PATHS = 5_000_000;
const BATCH = 100;
const CHANGE_EVERY_MS = 100;

export async function benchLoad(stage: Stage): Promise<void> {
  const { paths, names } = realFiles();
  const specs = [...'aeiou'].map((letter) => `${ruleSet('desktop-30')}\twc=\t*${letter}?*${letter}*`);
  const expected = new Map(
    specs.map((spec) => {
      const matcher = new StringMatcher(spec);
      return [spec, Buffer.from(names.map((name) => Number(matcher.matchAny(name))))];
    }),
  );
  const batches = Array.from({ length: paths.length / BATCH }, (_, i) =>
    pack(paths.slice(i * BATCH, (i + 1) * BATCH)),
  );
  const daemon = await stage.startDaemon(specs[0]);
  const links = await Promise.all(Array.from({ length: CLIENTS }, () => stage.link()));

  let calls = 0;
  let changes = 0;
  const generations = new Set<number>();
  const waits: number[] = [];
  const memory: number[] = [];
  const changer = setInterval(() => {
    stage.save(specs[++changes % specs.length]);
    memory.push(megabytesOf(daemon));
  }, CHANGE_EVERY_MS);
  const work = links.map(async (link) => {
    const specOf = new Map([[1, specs[0]]]);
    link.on('patternsChanged', (spec, generation) => specOf.set(generation, spec));
    while (calls < PATHS / BATCH) {
      const index = calls++ % batches.length;
      const start = performance.now();
      const [hidden, generation] = await link.call('areHiddenBytes', batches[index]);
      waits.push(performance.now() - start);
      generations.add(generation);
      deepStrictEqual(
        hidden,
        expected.get(specOf.get(generation)!)!.subarray(index * BATCH, (index + 1) * BATCH),
      );
    }
  });
  const ms = await millisecondsFor(() => Promise.all(work)).finally(() => clearInterval(changer));
  strictEqual(waits.length, PATHS / BATCH);

  const peaks = [1, 2, 3, 4].map((quarter) =>
    Math.max(...memory.slice(((quarter - 1) * memory.length) / 4, (quarter * memory.length) / 4)),
  );
  printTable(
    ['under load', 'measured'],
    [
      ['calls, each answered and right for its generation', figure(waits.length)],
      [
        'time; saves; generations answered from',
        `${figure(ms / 1000, 's')}; ${changes}; ${generations.size}`,
      ],
      [
        'wait, median and 99th percentile',
        [0.5, 0.99].map((share) => figure(percentile(waits, share), 'ms')).join(', '),
      ],
      ['peak memory in each quarter of the run', `${peaks.map((peak) => figure(peak)).join(', ')} MiB`],
    ],
  );
}
