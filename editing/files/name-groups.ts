// Describes some of a folder's names by a few patterns, for programs that try every pattern on every name.
// The patterns are exact for the names that the folder has now.

/** The names that begin and end like this. With no `end`, the one name `start`. */
export interface NameGroup {
  readonly start: string;
  readonly end?: string;
  /** Other names that begin and end like this, and are not meant. */
  readonly except: readonly string[];
}

export interface GroupLimits {
  /** Up to this many names are given one by one, so that no file made later can match by chance. */
  readonly oneByOne: number;
  /** Single names and exceptions count as patterns too. Names for which there is no room are left out. */
  readonly patterns: number;
  /** How many of the patterns may stand for more than one name. */
  readonly wildcards: number;
  readonly allowsExceptions: boolean;
}

/** A name as its characters, so that no pattern cuts a character in two. Most strings are just that already. */
type Name = string | readonly string[];
type Side = (name: Name, depth: number) => string | undefined;

interface Found {
  readonly names: readonly Name[];
  readonly except: readonly Name[];
  /** The side on which the names differ from all others. */
  readonly side: Side;
}

/** If the ends of the names make this few patterns, their starts are not tried. */
const FEW = 6;

const charactersOf = (name: string): Name => (/[\ud800-\udbff]/.test(name) ? [...name] : name);
const textOf = (name: Name): string => (typeof name === 'string' ? name : name.join(''));

const fromStart: Side = (name, depth) => name[depth];
const fromEnd: Side = (name, depth) => name[name.length - 1 - depth];

const costOf = (groups: readonly Found[]): number =>
  groups.reduce((sum, { except }) => sum + 1 + except.length, 0);

function byCharacter(names: readonly Name[], side: Side, depth: number): Map<string | undefined, Name[]> {
  const parts = new Map<string | undefined, Name[]>();
  for (const name of names) {
    const character = side(name, depth);
    (parts.get(character) ?? parts.set(character, []).get(character)!).push(name);
  }
  return parts;
}

/** All names share `depth` characters on that side. They are split by the next, until no other name is among them. */
function separate(
  names: readonly Name[],
  others: readonly Name[],
  side: Side,
  allowsExceptions: boolean,
  depth = 0,
): Found[] {
  if (others.length === 0 || names.length === 1) return [{ names, except: [], side }];
  const otherParts = byCharacter(others, side, depth);
  const groups = [...byCharacter(names, side, depth)].flatMap(([character, part]) =>
    separate(part, otherParts.get(character) ?? [], side, allowsExceptions, depth + 1),
  );
  return allowsExceptions && 1 + others.length < costOf(groups) ? [{ names, except: others, side }] : groups;
}

function sharedLength(names: readonly Name[], side: Side, most: number): number {
  const isShared = (depth: number): boolean =>
    names.every((name) => side(name, depth) === side(names[0], depth));
  let length = 0;
  while (length < most && isShared(length)) length++;
  return length;
}

const single = (name: Name): NameGroup => ({ start: textOf(name), except: [] });

/** The narrowest pattern for these names: all that they share on either side. */
function describe({ names, except, side }: Found): NameGroup {
  const [first] = names;
  const shortest = names.reduce((length, name) => Math.min(length, name.length), Infinity);
  const near = sharedLength(names, side, shortest);
  const far = sharedLength(names, side === fromStart ? fromEnd : fromStart, shortest - near);
  const [startLength, endLength] = side === fromStart ? [near, far] : [far, near];
  return {
    start: textOf(first.slice(0, startLength)),
    end: textOf(first.slice(first.length - endLength)),
    except: except.map(textOf),
  };
}

/** Groups that hold `wanted` and none of `others`. */
export function groupNames(
  wanted: readonly string[],
  others: readonly string[],
  { oneByOne, patterns, wildcards, allowsExceptions }: GroupLimits,
): NameGroup[] {
  if (wanted.length <= Math.min(oneByOne, patterns)) return wanted.map(single);
  const [names, rest] = [wanted, others].map((list) => list.map(charactersOf));
  const byEnd = separate(names, rest, fromEnd, allowsExceptions);
  const byStart = costOf(byEnd) > FEW ? separate(names, rest, fromStart, allowsExceptions) : [];
  const yieldOf = (group: Found): number => group.names.length / costOf([group]);
  const left = new Set(names);
  const chosen: Found[] = [];
  for (const group of [...byEnd, ...byStart].sort((a, b) => yieldOf(b) - yieldOf(a))) {
    if (chosen.length === wildcards) break;
    const gain = group.names.filter((name) => left.has(name)).length;
    if (gain <= costOf([group]) || costOf([group]) > patterns) continue;
    patterns -= costOf([group]);
    chosen.push(group);
    for (const name of group.names) left.delete(name);
  }
  return [...chosen.map(describe), ...[...left].slice(0, patterns).map(single)];
}
