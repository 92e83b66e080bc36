// The syntax of git's configuration files, for the few keys that bear on what is ignored.
import { rawOf, type RawPath } from '../../../files/raw-path.js';
import { decodeBytes, encodeText } from '../../../matcher/unicode/text.js';
import type { ListFormat, ParsedList } from '../list-files.js';

export type ConfigEntry =
  | { readonly kind: 'excludes' | 'safe'; readonly path: RawPath }
  | { readonly kind: 'include'; readonly path: RawPath; readonly condition?: string };

export interface ConfigFile extends ParsedList {
  readonly entries: readonly ConfigEntry[];
}

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', b: '\b', '\n': '' };

/** The value that starts at `at`, and where its last line ends. */
function valueAt(text: string, at: number): [value: string, end: number] {
  let value = '';
  let blanks = '';
  let isQuoted = false;
  for (; at < text.length && text[at] !== '\n'; at++) {
    const character = text[at];
    if (!isQuoted && '#;'.includes(character)) break;
    if (!isQuoted && ' \t\r'.includes(character)) {
      blanks += value === '' ? '' : ' ';
      continue;
    }
    value += blanks;
    blanks = '';
    if (character === '"') isQuoted = !isQuoted;
    else if (character === '\\') value += ESCAPES[text[++at]] ?? text[at] ?? '';
    else value += character;
  }
  return [value, at];
}

function entriesIn(bytes: Buffer): ConfigEntry[] {
  const text = decodeBytes(bytes).replaceAll('\r\n', '\n');
  // A comment, a section's heading, a key up to its value, or what is none of these.
  const token = /[#;][^\n]*|\[([\w.-]+)(?:[ \t]+"((?:[^"\\\n]|\\.)*)")?\]|([\w-]+)[ \t]*(=?)|[^]/y;
  const entries: ConfigEntry[] = [];
  let section = '';
  let subsection: string | undefined;
  for (let found; (found = token.exec(text));) {
    const [, heading, quoted, key, equals] = found as (string | undefined)[];
    if (heading !== undefined)
      [section, subsection] = [heading.toLowerCase(), quoted?.replace(/\\(.)/g, '$1')];
    if (!equals) continue;
    const [value, end] = valueAt(text, token.lastIndex);
    token.lastIndex = end;
    const name = `${section}${subsection === undefined ? '' : '.*'}.${key!.toLowerCase()}`;
    const path = rawOf(encodeText(value));
    if (name === 'core.excludesfile') entries.push({ kind: 'excludes', path });
    if (name === 'safe.directory') entries.push({ kind: 'safe', path });
    if (name === 'include.path' || name === 'includeif.*.path')
      entries.push({ kind: 'include', path, condition: subsection });
  }
  return entries;
}

export const CONFIG: ListFormat<ConfigFile> = {
  name: 'git configuration',
  parse: (bytes) => Promise.resolve({ entries: entriesIn(bytes), bytes: bytes.length }),
};
