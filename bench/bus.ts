import { deepStrictEqual } from 'node:assert';
import { BUS_NAME } from '../bus/interface.js';
import { StringMatcher } from '../matcher/index.js';
import { pack, realFiles, respelled, ruleSet, sample, SCRIPTS } from './support/inputs.js';
import { atMost, figure, median, printTable } from './support/measure.js';
import { parseCalls, type Stage } from './support/stage.js';

const BARE_NAME = 'org.trinitydesktop.Bare';
const PATHS = 10_000;

export async function benchBus(stage: Stage): Promise<void> {
  const spec = ruleSet('desktop-30');
  const matcher = new StringMatcher(spec);
  const input = pack(sample(realFiles().paths, PATHS));
  const expected = sample(realFiles().names, PATHS).map((name) => Number(matcher.matchAny(name)));
  const caller = stage.compile('caller');
  await stage.start(stage.compile('service'), BARE_NAME);
  await stage.startDaemon(spec);

  const compare = async (
    method: string,
    bareMethod: string,
    rounds: number,
    hidden: number[],
  ): Promise<string[]> => {
    const calls = parseCalls(
      await stage.run(caller, [String(rounds), BUS_NAME, method, BARE_NAME, bareMethod], input),
    );
    deepStrictEqual(
      calls[0].map((call) => call.hidden),
      hidden,
    );
    const [own, bare] = calls.map((some) => median(some.map((call) => call.ms)));
    return [`\`${method}\``, figure(own, 'ms'), figure(bare, 'ms'), figure(own / bare, '×')];
  };
  const totals = new Array<number>(200).fill(expected.filter(Boolean).length);
  printTable(
    ['median of a call', 'ours', 'bare sd-bus', 'ratio'],
    [
      await compare('isHidden', 'isHidden', 2 * PATHS, [...expected, ...expected]),
      await compare('areHidden', 'areHidden', totals.length, totals),
      await compare('areHiddenBytes', 'areHidden', totals.length, totals),
    ],
  );

  const timeFor = async (names: readonly string[]): Promise<number> => {
    const [calls] = parseCalls(await stage.run(caller, ['60', BUS_NAME, 'areHiddenBytes'], pack(names)));
    deepStrictEqual(calls.at(-1)!.hidden, names.filter((name) => matcher.matchAny(name)).length);
    return median(calls.map((call) => call.ms));
  };
  const rows = [];
  for (const script of Object.keys(SCRIPTS)) {
    const names = sample(realFiles().names, PATHS).map((name) => respelled(name, script));
    const plain = names.map((name) =>
      name.replace(/[^\0-\x7f]/g, (wide) => 'q'.repeat(Buffer.byteLength(wide))),
    );
    const rounds: number[][] = [];
    for (let round = 0; round < 5; round++) rounds.push([await timeFor(names), await timeFor(plain)]);
    const [own, ascii] = [0, 1].map((side) => median(rounds.map((times) => times[side])));
    rows.push([
      script,
      figure(own, 'ms'),
      figure(ascii, 'ms'),
      ...atMost(own / ascii, script === 'decomposed' ? 2.5 : 1.5),
    ]);
  }
  printTable(['10,000 names', '`areHiddenBytes`', 'as many bytes of ASCII', 'ratio', 'target'], rows);
}
