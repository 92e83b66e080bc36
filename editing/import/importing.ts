// import/ reads the lists of other programs as rules. formats.ts tells which format a file has, each format that can be
// read has a file of its own, and globs.ts has what they share. Any other format is refused as a whole.
import { basename, dirname, resolve } from 'node:path';
import { bytesOf } from '../../files/raw-path.js';
import { readSmallFile } from '../../files/read-file.js';
import { TextFile } from '../../files/text-file.js';
import { doubtAbout } from '../../policy/advice/checker.js';
import type { DoubtKind } from '../../policy/advice/finding.js';
import { rawPathOf } from '../../policy/path-text.js';
import { localPath } from '../paths/addresses.js';
import { spellingsOf } from '../paths/path-patterns.js';
import { Refusal } from '../refusal.js';
import { foldersOf } from '../rules/new-rule.js';
import { formatOf } from './formats.js';
import { readGitignore } from './gitignore.js';
import { confined, lineOf, type Line, type Start } from './globs.js';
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

/** PowerShell's >> appends UTF-16 to a file of any encoding, and other shells append bytes to a file in UTF-16. */
function hasMixedEncodings(bytes: Buffer): boolean {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.at(-1) === 0x0a;
  return (
    bytes[0] !== 0xfe &&
    bytes.indexOf(0) > 2 &&
    bytes.includes('\n\0') &&
    bytes.subarray(0, bytes.indexOf(0)).every((byte) => byte > 8)
  );
}

/** The folder under which the list's own program applies it, if the list lies where that program reads it. */
function projectOf(path: string): string | undefined {
  const found = /^(.*)\/(?:\.gitignore|\.git\/info\/exclude|\.stignore|\.vscode\/settings\.json)$/s.exec(
    `${spellingsOf(dirname(path))[0]}/${basename(path)}`,
  );
  return found ? found[1] || '/' : undefined;
}

function check(lines: readonly Line[]): void {
  for (const line of lines.filter(({ problem }) => !problem).slice(0, MAX_CHECKED)) {
    const [finding] = line.rules.flatMap((rule) => doubtAbout(rule, { isStanding: true }) ?? []);
    if (finding) line.problem = { kind: 'doubt', finding };
    if (finding?.kind === 'no name' || finding?.kind === 'every name')
      Object.assign(line, {
        rules: [],
        problem: { kind: finding.kind === 'no name' ? 'matches nothing' : 'matches all' },
      });
  }
}

function confine(line: Line, folders: readonly string[]): Line {
  const { rules, problem = line.problem } = lineOf(line.number, line.text, () =>
    line.rules.map((rule) => confined(rule, folders)),
  );
  return { ...line, rules, problem };
}

export interface Import {
  /** Each line that has a pattern, with its rules or with why it is left out. */
  readonly lines: readonly Line[];
  /** The rules hold under these folders. With none, they hold everywhere. */
  readonly folders: readonly string[];
}

/** Unless told otherwise, a project's own list holds under that project, and any other list everywhere. Throws a `Refusal`. */
export async function readImport(
  given: string,
  { under, everywhere }: { under?: string; everywhere?: boolean } = {},
): Promise<Import> {
  const path = localPath(given);
  const { bytes, problem = 'no such file or directory' } = await readSmallFile(bytesOf(rawPathOf(path)));
  if (!bytes) throw new Refusal({ kind: 'cannot read', path, problem });
  if (hasMixedEncodings(bytes)) throw new Refusal({ kind: 'mixed encodings', path });
  const file = new TextFile(bytes);
  const texts: string[] = [];
  for (const { number, units } of file.lines()) {
    while (texts.length < number - 1) texts.push('');
    texts.push(file.toText(units).text);
  }
  const name = basename(path);
  const format = formatOf(name, texts);
  let projects = [projectOf(path) ?? []].flat();
  let read: (start: Start) => Line[];
  if (format === 'gitignore') read = (start) => readGitignore(texts, start);
  else if (format === 'Syncthing') read = (start) => readStignore(texts, start);
  else if (format === 'VS Code') {
    const { foldersOfWorkspace, readVsCode } = await import('./vscode.js');
    read = (start) => readVsCode(texts.join('\n'), path, start);
    if (name.endsWith('.code-workspace')) {
      const [beside] = spellingsOf(dirname(path));
      projects = [...new Set(foldersOfWorkspace(texts.join('\n')).map((folder) => resolve(beside, folder)))];
      if (projects.length === 0 && under === undefined && !everywhere && read(undefined).length > 0)
        throw new Refusal({ kind: 'workspace without folders', path });
    }
  } else throw new Refusal({ kind: 'foreign format', path, format });

  const starts = under === undefined ? projects.map(spellingsOf) : [foldersOf('under', under)];
  const readings = (starts.length > 0 ? starts : [undefined]).map((start) => {
    const lines = read(start);
    check(lines);
    if (format === 'gitignore' && !name.endsWith('.gitignore') && looksForeign(lines))
      throw new Refusal({ kind: 'foreign format', path, format: 'unknown' });
    return start && !everywhere ? lines.map((line) => confine(line, start)) : lines;
  });
  const lines = readings[0].map((first, i) => {
    const taken = readings.map((reading) => reading[i]).filter(({ rules }) => rules.length > 0);
    return { ...(taken.at(0) ?? first), rules: taken.flatMap(({ rules }) => rules) };
  });
  return { lines, folders: everywhere ? [] : starts.map(([folder]) => folder) };
}
