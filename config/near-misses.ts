// Lines that TDE reads differently than their author meant.
import type { Document, Entry, Section } from './kdeglobals.js';
import { ALL_KEYS, isSwitch, KEYS, type Problem } from './keys.js';

const MOST_PER_FILE = 20;

export function nearMisses(file: string, document: Document): Problem[] {
  const problems: Problem[] = [];
  for (const section of document.sections) {
    for (const entry of section.entries) {
      if (problems.length >= MOST_PER_FILE) return problems;
      for (const [line, message] of faultsOf(section, entry)) problems.push({ file, line, message });
    }
  }
  return problems;
}

function* faultsOf(section: Section, entry: Entry): Generator<[line: number, message: string]> {
  const line = entry.line.number;
  const key = ALL_KEYS.find((known) => known.toLowerCase() === entry.key.toLowerCase());
  if (!key) {
    const known = ALL_KEYS.filter((other) => KEYS[other].group === section.group).join(', ');
    yield [
      line,
      `"${entry.line.units.split('=', 1)[0].slice(0, 60)}" is ignored. The keys of this group are ${known}.`,
    ];
    return;
  }
  const { group } = KEYS[key];
  if (entry.key !== key) yield [line, `"${entry.key}" is ignored: keys are case-sensitive. Write ${key}.`];
  if (section.group !== group && section.group?.trim().toLowerCase() === group.toLowerCase()) {
    yield [
      section.line,
      `${key} on line ${line} is ignored: [${section.group}] is another group. Write [${group}].`,
    ];
  } else if (section.group !== group) {
    yield [line, `${key} is ignored outside [${group}]. Move it under a [${group}] line.`];
  }
  if (entry.malformed) yield [line, `this line is ignored: no "=" follows the key. Write ${key}=VALUE.`];
  if (entry.isLatin1)
    yield [line, 'this value is not UTF-8, and is read as Latin-1. Save the file as UTF-8.'];

  const { value } = entry;
  if (/^["'].*["']$/s.test(value)) yield [line, 'the quotes are part of the value. Remove them.'];
  // An options field has no space, and a pattern seldom holds a whole one between spaces.
  if (!isSwitch(key) && /^[rwscie=!]+ | [rws][cie][=!][ \t]/i.test(value)) {
    yield [line, 'options and patterns are separated by tabs, not spaces. Write \\t in their place.'];
  }
}
