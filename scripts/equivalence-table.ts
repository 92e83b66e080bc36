// Writes matcher/unicode/equivalence-table.json from Unicode's allkeys.txt and UnicodeData.txt.
// Usage: node dist/scripts/equivalence-table.js [FOLDER] > matcher/unicode/equivalence-table.json
// FOLDER defaults to where Debian's unicode-data package puts the two files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

interface Character {
  readonly code: number;
  /** Collation elements, each as [primary, secondary, tertiary]. */
  readonly elements: readonly number[][];
}

const folder = process.argv[2] ?? '/usr/share/unicode';
const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
const hex = (digits: string): number => parseInt(digits, 16);

// Categories come from the same Unicode version as the weights, so the output does not depend on Node's.
const categories = new Map<number, string>();
const unifiedIdeographs = new Map<number, number>();
for (const line of read('UnicodeData.txt').trim().split('\n')) {
  const [code, , category, , , decomposition] = line.split(';');
  categories.set(hex(code), category);
  if (line.includes('CJK COMPATIBILITY IDEOGRAPH') && decomposition) {
    unifiedIdeographs.set(hex(code), hex(decomposition));
  }
}

/** allkeys.txt leaves out the unified ideographs, whose two weights spell their code point. */
function ideographOf(primaries: readonly number[]): number | undefined {
  const [high, low] = primaries;
  if (primaries.length !== 2 || high < 0xfb40 || high >= 0xfbc0) return undefined;
  return ((high & 0x3f) << 15) | (low & 0x7fff);
}

/** Sorts the plainest member first: no accent, lower case, full size, no compatibility form. */
function plainness({ code, elements }: Character): number {
  const FULL_SIZE_KANA = 0x0e;
  const tertiary = elements[0][2] === FULL_SIZE_KANA ? 2 : elements[0][2];
  const variant = unifiedIdeographs.has(code) ? 1 : 0;
  return ((elements.length * 0x20 + tertiary) * 2 + variant) * 0x200000 + code;
}

const allkeys = read('allkeys.txt');
const groups = new Map<string, Character[]>();
const accents: number[] = [];
for (const [, digits, weights] of allkeys.matchAll(/^([0-9A-F]+) +; (\S+)/gm)) {
  const code = hex(digits);
  const elements = [...weights.matchAll(/\[.(.*?)\]/g)].map(([, element]) => element.split('.').map(hex));
  const primaries = elements.map(([primary]) => primary).filter((primary) => primary !== 0);
  const category = categories.get(code)?.[0];
  if (category === 'M' && primaries.length === 0) accents.push(code);
  if ((category !== 'L' && category !== 'N') || primaries.length === 0) continue;

  const key = primaries.join();
  const group = groups.get(key) ?? [];
  groups.set(key, group);
  const ideograph = ideographOf(primaries);
  if (ideograph !== undefined && group.length === 0) group.push({ code: ideograph, elements: [[0, 0, 0]] });
  if (code !== ideograph) group.push({ code, elements });
}

const table = {
  source: `Derived from DUCET ${/^@version (\S+)/m.exec(allkeys)?.[1]}, © Unicode, Inc. See NOTICE.`,
  accents: String.fromCodePoint(...accents.sort((a, b) => a - b)),
  groups: [...groups.values()]
    .filter((group) => group.length > 1)
    .map((group) => group.sort((a, b) => plainness(a) - plainness(b)).map(({ code }) => code))
    .sort((a, b) => a[0] - b[0])
    .map((codes) => String.fromCodePoint(...codes))
    .join(' '),
};
console.log(JSON.stringify(table, null, 1));
