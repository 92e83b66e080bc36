// Lines that TDE reads differently than their author meant.
import type { Document, Entry, Section } from './kdeglobals.js';
import { ALL_KEYS, isSpecKey, KEYS, type Problem } from './keys.js';
import { kioskGroupMeantBy, kioskKeysOf } from './kiosk-keys.js';

const MAX_PER_FILE = 20;

export function nearMisses(file: string, document: Document): Problem[] {
  const problems: Problem[] = [];
  for (const section of document.sections) {
    for (const entry of section.entries) {
      if (problems.length >= MAX_PER_FILE) return problems;
      for (const [line, message] of faultsOf(section, entry)) problems.push({ file, line, message });
    }
  }
  return problems;
}

type Fault = [line: number, message: string];

const meantAmong = <K extends string>(keys: readonly K[], { key }: Entry): K | undefined =>
  keys.find((known) => known.toLowerCase() === key.toLowerCase());

function* faultsOf(section: Section, entry: Entry): Generator<Fault> {
  const line = entry.line.number;
  const key = meantAmong(ALL_KEYS, entry);
  const kioskGroup = kioskGroupMeantBy(section.group ?? '');
  if (key) {
    const { group } = KEYS[key];
    yield* faultsInSpelling(
      section,
      entry,
      key,
      group,
      section.group?.trim().toLowerCase() === group.toLowerCase(),
    );
    // An options field has no space, and a pattern seldom holds a whole one between spaces.
    if (isSpecKey(key) && /^[rwscie=!]+ | [rws][cie][=!][ \t]/i.test(entry.value))
      yield [line, 'options and patterns are separated by tabs, not spaces. Write \\t in their place.'];
  } else if (kioskGroup) {
    // The other keys of these groups are TDE's business.
    const kioskKey = meantAmong(kioskKeysOf(kioskGroup), entry);
    if (kioskKey) yield* faultsInSpelling(section, entry, kioskKey, kioskGroup, true);
  } else {
    const known = ALL_KEYS.filter((other) => KEYS[other].group === section.group).join(', ');
    yield [
      line,
      `"${entry.line.units.split('=', 1)[0].slice(0, 60)}" is ignored. The keys of this group are ${known}.`,
    ];
  }
}

function* faultsInSpelling(
  section: Section,
  entry: Entry,
  key: string,
  group: string,
  meansGroup: boolean,
): Generator<Fault> {
  const line = entry.line.number;
  if (entry.key !== key) yield [line, `"${entry.key}" is ignored: keys are case-sensitive. Write ${key}.`];
  if (!meansGroup) yield [line, `${key} is ignored outside [${group}]. Move it under a [${group}] line.`];
  else if (section.group !== group) {
    yield [
      section.line,
      `${key} on line ${line} is ignored: [${section.group}] is another group. Write [${group}].`,
    ];
  }
  if (entry.malformed) yield [line, `this line is ignored: no "=" follows the key. Write ${key}=VALUE.`];
  if (entry.isLatin1)
    yield [line, 'this value is not UTF-8, and is read as Latin-1. Save the file as UTF-8.'];
  if (/^["'].*["']$/s.test(entry.value)) yield [line, 'the quotes are part of the value. Remove them.'];
}
