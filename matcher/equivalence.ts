// The `e` option: which letters and digits count as the same, and what becomes of combining accents.
import { createRequire } from 'node:module';

interface Table {
  /** Each character's group, the plainest member first. */
  readonly groups: ReadonlyMap<number, readonly number[]>;
  readonly accents: ReadonlySet<string>;
}

let loaded: Table | undefined;

function table(): Table {
  if (loaded) return loaded;
  const data = createRequire(import.meta.url)('./equivalence-table.json') as Record<
    'groups' | 'accents',
    string
  >;
  const groups = new Map<number, number[]>();
  for (const members of data.groups.split(' ')) {
    const group = Array.from(members, (member) => member.codePointAt(0)!);
    for (const code of group) groups.set(code, group);
  }
  return (loaded = { groups, accents: new Set(data.accents) });
}

/** Every character equivalent to this one, itself included, the plainest first. */
export function equivalents(code: number): readonly number[] {
  return table().groups.get(code) ?? [code];
}

/** The plainest equivalent: `e` for `Ě`. */
export function plainest(code: number): number {
  if (code < 0x80) return code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
  return table().groups.get(code)?.[0] ?? code;
}

// Marks, and the Hangul vowels and finals that join the letter before them.
const COMBINING = /[\p{M}\u1161-\u1175\u11a8-\u11c2]/u;
const CLUSTER = /.?[\p{M}\u1161-\u1175\u11a8-\u11c2]+/gsu;

/** No character below this one combines. */
export const FIRST_COMBINING = 0x300;

export function isCombining(code: number): boolean {
  return code >= FIRST_COMBINING && COMBINING.test(String.fromCodePoint(code));
}

/**
 * Composes each letter with its marks, and drops the accents left over. Only such clusters are
 * normalised: NFC over the whole text would also turn the Greek question mark into an ASCII `;`.
 */
export function compose(text: string): string {
  return text.replace(CLUSTER, composeCluster);
}

function composeCluster(cluster: string): string {
  const { accents } = table();
  let composed = '';
  for (const character of cluster.normalize('NFC')) if (!accents.has(character)) composed += character;
  return composed;
}
