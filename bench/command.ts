import { strictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatSpec, parseSpec } from '../matcher/spec.js';
import { pack, realFiles, ruleSet } from './inputs.js';
import { atMost, figure, printTable, race } from './measure.js';
import { CLI, stop, type Stage } from './stage.js';

const PATHS = 1_000_000;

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
    const [check, bare] = await race(21, [
      () => stage.run(process.execPath, [CLI, 'check', '.a']),
      () => stage.run(process.execPath, ['-e', '0']),
    ]);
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
