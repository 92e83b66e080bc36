import { deepStrictEqual } from 'node:assert';
import { BUS_NAME } from '../bus/interface.js';
import { StringMatcher } from '../matcher/index.js';
import { pack, realFiles, ruleSet, sample } from './support/inputs.js';
import { figure, median, printTable } from './support/measure.js';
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
}
