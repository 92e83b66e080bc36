// The largest calls allowed: how long others wait meanwhile, and how their cost grows.
import { once } from 'node:events';
import { BUS_NAME } from '../bus/interface.js';
import { MAX_BATCH_BYTES, MAX_BATCH_PATHS } from '../bus/paths.js';
import { MAX_RULES, MAX_SPEC_BYTES } from '../matcher/syntax/spec.js';
import { manyRules, pack, realFiles, ruleSet } from './support/inputs.js';
import { figure, median, printTable } from './support/measure.js';
import { SHAPES, specOf } from './shapes.js';
import { megabytesOf, parseCalls, stop, type Stage } from './support/stage.js';

/** As many rules as allowed, each lengthened until the spec is nearly as long as allowed. */
function largestSpec(): string {
  const spec = manyRules(MAX_RULES / 1000);
  const padding = 'x'.repeat(Math.floor((MAX_SPEC_BYTES - spec.length) / MAX_RULES));
  return spec
    .split('\t')
    .map((field, i) => (i % 2 ? field + padding : field))
    .join('\t');
}

export async function benchLimits(stage: Stage): Promise<void> {
  const { names } = realFiles();
  const caller = stage.compile('caller');
  const length = Math.floor(MAX_BATCH_BYTES / MAX_BATCH_PATHS) - 1;
  const short = names.map((name) =>
    name
      .replace(/[^ -~]/g, '_')
      .slice(-length)
      .padStart(length, 'x'),
  );
  const batchOf = (count: number): Buffer =>
    pack(Array.from({ length: count }, (_, i) => short[i % short.length]));
  const send = async (method: string, batch: Buffer, rounds: number): Promise<number> =>
    median(
      parseCalls(await stage.run(caller, [String(rounds), BUS_NAME, method], batch))[0].map(
        (call) => call.ms,
      ),
    );

  const growth = [];
  for (const count of [100_000, 250_000, 500_000, MAX_BATCH_PATHS]) {
    const daemon = await stage.startDaemon(ruleSet('desktop-30'));
    await send('areHiddenBytes', batchOf(10_000), 10);
    const before = megabytesOf(daemon, 'VmHWM');
    await send('areHiddenBytes', batchOf(count), 1);
    const megabytes = megabytesOf(daemon, 'VmHWM') - before;
    const ms = await send('areHiddenBytes', batchOf(count), 7);
    growth.push([
      figure(count),
      figure(ms, 'ms'),
      figure((ms * 1e6) / count, 'ns'),
      figure(megabytes, 'MiB'),
    ]);
    await stop(daemon);
  }
  printTable(['paths in one `areHiddenBytes`', 'time', 'a path', 'more memory at the peak'], growth);

  await stage.startDaemon(ruleSet('desktop-30'));
  const link = await stage.link();
  const longestWait = async (work: () => Promise<unknown>): Promise<number> => {
    const prober = stage.spawn(caller, '0', BUS_NAME, 'isHidden');
    let output = '';
    prober.stdin.end(pack(names));
    await once(
      prober.stdout.on('data', (chunk: Buffer) => (output += chunk.toString())),
      'data',
    );
    await work();
    await once(prober.stdout, 'data');
    await stop(prober);
    return parseCalls(output)[0].reduce((longest, call) => Math.max(longest, call.ms), 0);
  };
  const batch = batchOf(MAX_BATCH_PATHS);
  const rows: string[][] = [];
  const measure = async (title: string, work: () => Promise<unknown>): Promise<void> => {
    rows.push([title, figure(await longestWait(work), 'ms')]);
  };
  const setRules = (spec: string): Promise<unknown> => link.call('setMatchSpecString', spec);
  await measure('the largest `areHiddenBytes`', () => send('areHiddenBytes', batch, 3));
  await measure('the largest `areHidden`', () => send('areHidden', batch, 3));
  await measure('a spec of 20,000 rules and 1 MiB', () => setRules(largestSpec()));
  await measure('a spec of one 1 MiB wildcard', () => setRules(`w\t${'*a'.repeat(MAX_SPEC_BYTES / 2 - 1)}`));
  await setRules(specOf(SHAPES['`!(*word*).ext`'], 3000));
  await measure('the largest batch, under 3,000 of `!(*word*).ext`', () => send('areHiddenBytes', batch, 1));
  await setRules('r\t^(.*)(.*)(.*)(.*)\\4\\3\\2\\1~$');
  const dear = pack(Array.from({ length: 30 }, (_, i) => `${'a'.repeat(250)}b${i}~`));
  await measure('30 names on which a rule runs out of steps', () => send('areHiddenBytes', dear, 1));
  printTable(['while one client sends', 'another waits at most'], rows);
}
