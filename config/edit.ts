// Changes one entry of a kdeglobals file, and no other byte.
import { entriesOf, sectionsOf, type Document } from './kdeglobals.js';
import { KEYS, type Key } from './keys.js';
import { escapeValue, type Unexpanded } from './values.js';

/** The file with `key` set to `value`, or with no entry for it if `value` is `undefined`. */
export function withEntry(document: Document, key: Key, value: string | Unexpanded | undefined): Buffer {
  const { file } = document;
  const { units, lineEnd } = file;
  const { group } = KEYS[key];
  const sections = sectionsOf(document, group);
  const lines = sections.flatMap((section) => entriesOf(section, key)).map((entry) => entry.line);

  if (value === undefined) {
    const kept = [...lines, undefined].map((line, i) => units.slice(lines[i - 1]?.next ?? 0, line?.start));
    return file.encode(kept.join(''));
  }

  const splice = (start: number, end: number, text: string): Buffer =>
    file.encode(units.slice(0, start) + file.fromText(text) + units.slice(end));
  const entry =
    typeof value === 'string'
      ? `${key}=${escapeValue(value)}`
      : `${key}[$e]=${escapeValue(value.unexpanded)}`;

  // The last duplicate is the one that counts.
  const old = lines.at(-1);
  if (old) return splice(old.start, old.start + old.units.length, entry);

  const last = sections.at(-1)?.last;
  if (last) return splice(last.start + last.units.length, last.start + last.units.length, lineEnd + entry);

  const isEmpty = units.length === file.start;
  const endsLine = units.endsWith('\n') || units.endsWith(lineEnd);
  const gap = isEmpty ? '' : lineEnd.repeat(endsLine ? 1 : 2);
  return splice(units.length, units.length, `${gap}[${group}]${lineEnd}${entry}${lineEnd}`);
}
