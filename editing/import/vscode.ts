// `files.exclude` in the settings of VS Code, or in a `.code-workspace`. A glob with no `**/` before it starts at the
// top of the project.
import { posix } from 'node:path';
import { findNodeAtLocation, getNodeValue, parse, parseTree, type ParseError } from 'jsonc-parser';
import { fileRule, type FileRule } from '../../policy/model/file-rule.js';
import { escapeWildcard, unescape } from '../../policy/rule-text/pattern-text.js';
import { localPath } from '../paths/addresses.js';
import { Refusal } from '../refusal.js';
import { lineOf, ruleOfGlob, withoutBraces, type Line, type Omission, type Start } from './globs.js';

const PLACES = [['files.exclude'], ['settings', 'files.exclude'], ['files', 'exclude']];
const BASENAME = '$(basename)';

const isPlain = (glob: string): boolean => !/[*?[]/.test(glob);

/** The pattern and the neighbour for a name with a `when`, in which BASENAME is the name without its last ending. */
function pairFor(name: string, when: string): Pick<FileRule, 'pattern' | 'beside'> | undefined {
  const stemOf = (text: string): string => text.replace(/(?<=.)\.[^.]*$/s, '');
  if (when === '' || when.includes('/')) return undefined;
  const rule = ruleOfGlob(name === '*' ? '?*' : name, undefined);
  if (typeof rule === 'string') return undefined;
  if (!when.includes(BASENAME) || isPlain(name))
    return { pattern: rule.pattern, beside: escapeWildcard(when.replace(BASENAME, () => stemOf(name))) };
  if (!when.startsWith(BASENAME) || name[0] !== '*') return undefined;
  const rest = escapeWildcard(when.slice(BASENAME.length));
  if (name === '*' || name === '*.*') return { pattern: '*.+([!.])', beside: `*${rest}` };
  if (!isPlain(name.slice(1)) || !name.includes('.')) return undefined;
  return { pattern: rule.pattern, beside: `*${escapeWildcard(stemOf(name).slice(1))}${rest}` };
}

function ruleWithCondition(glob: string, when: string, start: Start): FileRule | Omission {
  const [, way, anyDepth, name] = /^(.*?)((?<=^|\/)\*\*\/)?([^/]*)$/s.exec(glob)!;
  const pair = isPlain(way) && pairFor(name.replace(/\*+/g, '*'), when);
  if (!pair) return 'condition';
  if (anyDepth && way === '') return fileRule(pair.pattern, pair);
  if (!start) return 'no known start';
  return fileRule(pair.pattern, {
    ...pair,
    place: anyDepth ? 'under' : 'in',
    folders: start.map((folder) => posix.resolve(folder, unescape(way))),
  });
}

function ruleOf(key: string, when: unknown, start: Start): FileRule | Omission {
  if (key.includes('\\')) return 'backslash';
  if (/^\.\.?\//.test(key)) return 'dot at the start';
  // VS Code hides a folder itself by "build/**" and by "build/".
  let glob = key.replace(/(?<=[^/])\/(?:\*\*)?$/, '');
  if (glob[0] === '/') {
    // This is an absolute path, which counts only inside the project.
    const top = (start ??= ['/'])
      .map((folder) => folder.replace(/\/?$/, '/'))
      .find((folder) => glob.startsWith(folder));
    if (!top) return 'outside the project';
    glob = glob.slice(top.length);
  }
  if (typeof when === 'string') return ruleWithCondition(glob, when, start);
  return ruleOfGlob(glob.startsWith('**/') ? glob : `/${glob}`, start);
}

function rulesOf(written: string, value: unknown, start: Start): (FileRule | Omission)[] {
  const when = (value as { when?: unknown } | null)?.when;
  if (value !== true && typeof when !== 'string') return ['bad value'];
  const isException = written[0] === '!';
  const rules = withoutBraces(written.slice(isException ? 1 : 0).trim())?.map((key) =>
    ruleOf(key, when, start),
  );
  return (
    rules?.map((rule) => (isException && typeof rule !== 'string' ? { ...rule, action: 'show' } : rule)) ?? [
      'too long',
    ]
  );
}

/** The local folders of a workspace, as its file spells them. */
export function foldersOfWorkspace(text: string): string[] {
  const folders = (parse(text) as { folders?: unknown } | undefined)?.folders;
  return (Array.isArray(folders) ? (folders as ({ path?: unknown; uri?: unknown } | null)[]) : []).flatMap(
    (folder) => {
      if (typeof folder?.path === 'string') return folder.path;
      return typeof folder?.uri === 'string' && folder.uri.startsWith('file:///')
        ? localPath(folder.uri)
        : [];
    },
  );
}

/** Throws a `Refusal` if the file is no JSON, or has no `files.exclude`. */
export function readVsCode(text: string, path: string, start: Start): Line[] {
  const lineAt = (offset: number): number => text.slice(0, offset).split('\n').length;
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  if (!tree || errors.length > 0)
    throw new Refusal({ kind: 'broken JSON', path, line: lineAt(errors[0]?.offset ?? 0) });
  const excluded = PLACES.map((place) => findNodeAtLocation(tree, place)).find(
    (node) => node?.type === 'object',
  );
  if (!excluded) throw new Refusal({ kind: 'foreign format', path, format: 'JSON' });
  // Of two entries for one glob, the last counts. An entry that is false switches a glob off.
  const entries = new Map(
    excluded.children!.map(({ children, offset }) => [
      children![0].value as string,
      { value: getNodeValue(children![1]) as unknown, offset },
    ]),
  );
  return [...entries].flatMap(([glob, { value, offset }]) =>
    value === false ? [] : lineOf(lineAt(offset), glob, () => rulesOf(glob, value, start)),
  );
}
