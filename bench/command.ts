import { strictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatSpec, parseSpec } from '../matcher/syntax/spec.js';
import { pack, realFiles, ruleSet } from './support/inputs.js';
import { atMost, figure, median, printTable, race } from './support/measure.js';
import { CLI, stop, type Stage } from './support/stage.js';

const PATHS = 1_000_000;

/** Prints the microseconds of `check` and of bare Node, which take turns. */
const STARTS = `for _ in {1..41}; do
  start=\${EPOCHREALTIME/./}; printed=$("$0" "$1" check .a)
  between=\${EPOCHREALTIME/./}; nothing=$("$0" -e 0)
  echo $((between - start)) $((\${EPOCHREALTIME/./} - between))
  [[ $printed == .a ]] || exit
done`;

/** From a shell. Spawning from this large process would add the same to both, and flatter the ratio. */
async function timeStarts(stage: Stage): Promise<number[]> {
  const rounds = (await stage.run('bash', ['-c', STARTS, process.execPath, CLI])).trim().split('\n');
  return [0, 1].map((column) => median(rounds.map((line) => Number(line.split(' ')[column]) / 1000)));
}

export async function benchCommand(stage: Stage): Promise<void> {
  // Those that git can express.
  const rules = parseSpec(ruleSet('desktop-30')).filter(
    (rule) =>
      rule.patternType === 'wildcard' &&
      rule.charHandling === 'case-sensitive' &&
      !rule.pattern.includes('('),
  );
  await stage.run('git', ['init', '--quiet']);
  writeFileSync(
    join(stage.folder, '.git/info/exclude'),
    rules.map((rule) => rule.pattern.replace(/^#/, '\\#')).join('\n'),
  );
  // git also ignores what lies inside an ignored folder, so the folders have plain names.
  const { names } = realFiles();
  const paths = Array.from(
    { length: PATHS },
    (_, i) => `folder${Math.floor(i / 1000)}/${names[i % names.length]}`,
  );
  const input = pack(paths);
  const filter = (): Promise<string> => stage.run(process.execPath, [CLI, 'filter', '-z'], input);
  const git = (): Promise<string> => stage.run('git', ['check-ignore', '--no-index', '--stdin', '-z'], input);

  const rows: string[][] = [];
  const compare = async (mode: string): Promise<void> => {
    const ignored = new Set((await git()).split('\0'));
    strictEqual(await filter(), `${paths.filter((path) => !ignored.has(path)).join('\0')}\0`);
    const [check, bare] = await timeStarts(stage);
    rows.push([
      `\`check\`, ${mode}`,
      figure(check, 'ms'),
      `bare Node, ${figure(bare, 'ms')}`,
      ...atMost(check / bare, 2.5),
    ]);
    const [own, theirs] = await race(3, [filter, git]);
    rows.push([
      `\`filter\`, ${mode}`,
      figure(own, 'ms'),
      `git, ${figure(theirs, 'ms')}`,
      ...atMost(own / theirs, 1),
    ]);
  };
  const daemon = await stage.startDaemon(formatSpec(rules));
  await compare('with the daemon');
  await stop(daemon);
  await compare('in-process');
  printTable(['', 'ours', 'peer', 'ratio', 'target'], rows);
}
