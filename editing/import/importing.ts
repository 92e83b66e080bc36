// import/ reads the lists of other programs as rules. formats.ts tells which format a file has, each format that can be
// read has a file of its own, and globs.ts has what they share. Any other format is refused as a whole.
import { basename, dirname } from 'node:path';
import { bytesOf } from '../../files/raw-path.js';
import { readSmallFile } from '../../files/read-file.js';
import { TextFile } from '../../files/text-file.js';
import { doubtAbout } from '../../policy/advice/checker.js';
import type { DoubtKind } from '../../policy/advice/finding.js';
import { rawPathOf } from '../../policy/path-text.js';
import { localPath } from '../paths/addresses.js';
import { spellingsOf } from '../paths/path-patterns.js';
import { Refusal } from '../refusal.js';
import { formatOf } from './formats.js';
import { readGitignore } from './gitignore.js';
import type { Line } from './globs.js';
import { readStignore } from './syncthing.js';

/** Checking a line can take a millisecond. */
const MAX_CHECKED = 5000;

/** Signs that a line is in another program's syntax. */
const FOREIGN: readonly DoubtKind[] = [
  'regex as wildcard',
  'anchored wildcard',
  'joined list',
  'quoted list',
  'quotes',
  'affix',
  'whole spec',
  'percent',
];

/** A `.gitignore` may have an odd line, but a file that has mostly such lines is in some other format. */
function looksForeign(lines: readonly Line[]): boolean {
  const isOdd = ({ text, problem }: Line): boolean =>
    (problem?.kind === 'doubt' && FOREIGN.includes(problem.finding.kind)) ||
    /^\^|\$$|\\\.|\.\*\S*\$| \S+ \S+ |[;,{(]$/.test(text);
  return lines.length > 0 && lines.filter(isOdd).length >= lines.length / 2;
}

/** Each line that has a pattern, with its rules or with why it is left out. Throws a `Refusal`. */
export async function readImport(given: string): Promise<Line[]> {
  const path = localPath(given);
  const { bytes, problem = 'no such file or directory' } = await readSmallFile(bytesOf(rawPathOf(path)));
  if (!bytes) throw new Refusal({ kind: 'cannot read', path, problem });
  const file = new TextFile(bytes);
  const texts: string[] = [];
  for (const { number, units } of file.lines()) {
    while (texts.length < number - 1) texts.push('');
    texts.push(file.toText(units).text);
  }
  const name = basename(path);
  const folders = spellingsOf(dirname(path));
  const format = formatOf(name, texts);

  let lines: Line[];
  if (format === 'gitignore') lines = readGitignore(texts, name === '.gitignore' ? folders : undefined);
  else if (format === 'Syncthing') lines = readStignore(texts, name === '.stignore' ? folders : undefined);
  else if (format === 'VS Code') {
    const start = basename(folders[0]) === '.vscode' ? folders.map((folder) => dirname(folder)) : undefined;
    lines = (await import('./vscode.js')).readVsCode(texts.join('\n'), path, start);
  } else throw new Refusal({ kind: 'foreign format', path, format });

  for (const line of lines.filter(({ problem }) => !problem).slice(0, MAX_CHECKED)) {
    const [finding] = line.rules.flatMap((rule) => doubtAbout(rule, { isStanding: true }) ?? []);
    if (finding) line.problem = { kind: 'doubt', finding };
    if (finding?.kind === 'no name' || finding?.kind === 'every name')
      Object.assign(line, {
        rules: [],
        problem: { kind: finding.kind === 'no name' ? 'matches nothing' : 'matches all' },
      });
  }
  if (format === 'gitignore' && !name.endsWith('.gitignore') && looksForeign(lines))
    throw new Refusal({ kind: 'foreign format', path, format: 'unknown' });
  return lines;
}
