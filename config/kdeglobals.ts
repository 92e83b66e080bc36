// Finds our entries, and those meant to be ours, in one kdeglobals file. `ini` cannot: it cuts values
// at `#` and knows no `[$i]`.
import { TextFile, type Line } from '../files/text-file.js';
import { ALL_KEYS, KEYS } from './keys.js';
import { kioskGroupMeantBy } from './kiosk-keys.js';
import { unescapeValue } from './values.js';

export interface Entry {
  readonly key: string;
  readonly line: Line;
  readonly value: string;
  readonly isLatin1: boolean;
  readonly locked: boolean;
  readonly deleted: boolean;
  readonly expands: boolean;
  /** TDE skips a line with no `=`. */
  readonly malformed: boolean;
}

/** One run of lines under a `[group]` header, or before the first. */
export interface Section {
  readonly group: string | undefined;
  readonly line: number;
  readonly locked: boolean;
  readonly entries: Entry[];
  /** The header, or the last line after it that is no comment. */
  last: Line | undefined;
}

export interface Document {
  readonly file: TextFile;
  /** Only the sections that concern us. */
  readonly sections: readonly Section[];
  /** `[$i]` on a line of its own. */
  readonly locked: boolean;
}

const OUR_GROUPS = new Set<string | undefined>(ALL_KEYS.map((key) => KEYS[key].group));
const OUR_KEYS = new Set(ALL_KEYS.map((key) => key.toLowerCase()));

/** Besides our entries, it keeps all those of the groups that `isWanted`. */
export function parseKdeglobals(
  bytes: Buffer,
  isWanted = (group: string): boolean => kioskGroupMeantBy(group) !== undefined,
): Document {
  const file = new TextFile(bytes);
  const sections: Section[] = [];
  let section: Section = { group: undefined, line: 0, locked: false, entries: [], last: undefined };
  let locked = false;
  let wantsAll = false;
  const closeSection = (): void => {
    if (OUR_GROUPS.has(section.group) || wantsAll || section.entries.length > 0) sections.push(section);
  };

  for (const line of file.lines()) {
    const units = line.units.replace(/^[ \t-\r]+/, '');
    if (units === '' || units[0] === '#') continue;
    if (units[0] !== '[') {
      section.last = line;
      const entry = parseEntry(file, line, units, section, wantsAll);
      if (entry) section.entries.push(entry);
      continue;
    }
    const end = endOfGroupName(units);
    if (end < 0) continue;
    const group = file.toText(units.slice(1, end)).text;
    if (group === '$i') {
      locked = true;
      continue;
    }
    closeSection();
    wantsAll = isWanted(group);
    section = {
      group,
      line: line.number,
      locked: locked || units.startsWith('[$i', end + 1),
      entries: [],
      last: line,
    };
  }
  closeSection();
  return { file, sections, locked };
}

/** `]]` stands for a bracket in the name. */
function endOfGroupName(units: string): number {
  let end = units.indexOf(']');
  while (end >= 0 && units[end + 1] === ']') end = units.indexOf(']', end + 2);
  return end;
}

function parseEntry(
  file: TextFile,
  line: Line,
  units: string,
  section: Section,
  isWanted: boolean,
): Entry | undefined {
  // The name of a user or a group may have any character in it.
  const key = isWanted ? trim(/^[^=[]*/.exec(units)![0]) : /^\w*/.exec(units)![0];
  if (!isWanted && !OUR_KEYS.has(key.toLowerCase()) && section.group !== KEYS.readDotHidden.group)
    return undefined;

  const sign = units.indexOf('=');
  const suffix = units.slice(key.length, sign < 0 ? undefined : sign);
  const brackets = suffix.length < 100 ? /^[ \t]*(?:\[[^\]]*\][ \t]*)*$/.test(suffix) : false;
  const isTranslation = /\[(?!\$)/.test(suffix);
  if (brackets && isTranslation) return undefined;
  const flags = brackets ? suffix : '';
  const deleted = flags.includes('d');
  // TDE keeps a value as a C string, which ends at a NUL.
  const raw = sign < 0 ? '' : trim(units.slice(sign + 1)).split('\0', 1)[0];
  const { text, isLatin1 } = file.toText(raw);
  return {
    key: file.toText(key).text,
    line,
    value: unescapeValue(text),
    isLatin1,
    locked: section.locked || flags.includes('i'),
    deleted,
    expands: flags.includes('e'),
    malformed: !brackets || (sign < 0 && !deleted),
  };
}

/** `String.trim` would also take 0xa0, which here is half of a UTF-8 character. */
function trim(units: string): string {
  let start = 0;
  let end = units.length;
  while (start < end && ' \t\r'.includes(units[start])) start++;
  while (end > start && ' \t\r'.includes(units[end - 1])) end--;
  return units.slice(start, end);
}

export function sectionsOf(document: Document, group: string): Section[] {
  return document.sections.filter((section) => section.group === group);
}

export function entriesOf(section: Section, key: string): Entry[] {
  return section.entries.filter((entry) => entry.key === key && !entry.malformed);
}
