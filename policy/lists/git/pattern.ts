// Git's wildcards → syntax tree. They match bytes, and only `**` matches a slash. As in git, a malformed one
// never matches.
import { ANY_TEXT, choice, EMPTY, literal, NEVER, repeat, sequence } from '../../../matcher/syntax/tree.js';
import type { CharSet, Node } from '../../../matcher/syntax/tree.js';

const code = (character: string): number => character.charCodeAt(0);
const [SLASH, STAR, QUESTION, BACKSLASH, OPEN, CLOSE, DASH, COLON] = Array.from('/*?\\[]-:', code);
const exactly = (byte: number): Node => literal(byte, 'case-sensitive');

const IN_NAME: CharSet = { kind: 'set', key: 'git name', has: (byte) => byte !== SLASH };
const PART_OF_NAME = repeat(IN_NAME, 0, Infinity);
const ANY_FOLDERS = choice([EMPTY, sequence([ANY_TEXT, exactly(SLASH)])]);

/** Each class is given by the first and last character of each of its ranges. Git's classes are ASCII, and its `space` has no \v or \f. */
const CLASSES = new Map(
  Object.entries({
    alnum: '09AZaz',
    alpha: 'AZaz',
    blank: '\t\t  ',
    cntrl: '\0\x1f\x7f\x7f',
    digit: '09',
    graph: '!~',
    lower: 'az',
    print: ' ~',
    punct: '!/:@[`{~',
    space: '\t\n\r\r  ',
    upper: 'AZ',
    xdigit: '09AFaf',
  }),
);

function bracketAt(pattern: Buffer, start: number): { set: CharSet; end: number } | undefined {
  const isNegated = pattern[start + 1] === code('!') || pattern[start + 1] === code('^');
  const first = start + (isNegated ? 2 : 1);
  const members = Buffer.alloc(256);
  let at = first;
  /** The byte that a dash would continue. */
  let low: number | undefined;
  const nextByte = (): number => pattern[pattern[at++] === BACKSLASH ? at++ : at - 1];
  for (let close = -1; at === first || pattern[at] !== CLOSE;) {
    if (close < at + 2 && pattern[at] === OPEN) close = pattern.indexOf(CLOSE, at + 2);
    if (at >= pattern.length - 1) return undefined;
    if (pattern[at] === DASH && low !== undefined && pattern[at + 1] !== CLOSE) {
      at++;
      const high = nextByte();
      if (high >= low) members.fill(1, low, high + 1);
      low = undefined;
    } else if (
      pattern[at] === OPEN &&
      pattern[at + 1] === COLON &&
      close > at + 2 &&
      pattern[close - 1] === COLON
    ) {
      const ranges = CLASSES.get(pattern.toString('utf8', at + 2, close - 1));
      if (ranges === undefined) return undefined;
      for (let i = 0; i < ranges.length; i += 2) members.fill(1, code(ranges[i]), code(ranges[i + 1]) + 1);
      at = close + 1;
      low = undefined;
    } else {
      low = nextByte();
      members[low] = 1;
    }
  }
  if (at >= pattern.length) return undefined;
  const bits = Buffer.alloc(32);
  members.forEach((member, byte) => {
    if ((member === 1) !== isNegated && IN_NAME.has(byte)) bits[byte >> 3] |= 1 << (byte & 7);
  });
  const words = Array.from({ length: 16 }, (_, i) => bits.readUInt16LE(2 * i));
  const has = (byte: number): boolean => ((words[byte >> 4] >> (byte & 15)) & 1) === 1;
  return { set: { kind: 'set', key: `git ${bits.toString('hex')}`, has }, end: at + 1 };
}

export interface GitPattern {
  readonly tree: Node;
  /** The most slashes that a match can have. */
  readonly mostSlashes: number;
}

/** `isPath`: the pattern is matched against a path, and not against a name. */
export function parseGitPattern(pattern: Buffer, isPath: boolean): GitPattern {
  const items: Node[] = [];
  let mostSlashes = 0;
  const never = { tree: NEVER, mostSlashes };
  for (let at = 0; at < pattern.length;) {
    const start = at++;
    if (pattern[start] === QUESTION) {
      items.push(IN_NAME);
    } else if (pattern[start] === OPEN) {
      const bracket = bracketAt(pattern, start);
      if (!bracket) return never;
      items.push(bracket.set);
      at = bracket.end;
    } else if (pattern[start] === STAR) {
      while (pattern[at] === STAR) at++;
      const startsName = start === 0 || pattern[start - 1] === SLASH;
      const endsName = at === pattern.length || pattern[pattern[at] === BACKSLASH ? at + 1 : at] === SLASH;
      const spansFolders = isPath && at - start > 1 && startsName && endsName;
      if (spansFolders) mostSlashes = Infinity;
      if (spansFolders && pattern[at] === SLASH) {
        items.push(ANY_FOLDERS);
        at++;
      } else {
        // A name has no slash to stop at, and the matcher is quicker without that check.
        items.push(spansFolders || !isPath ? ANY_TEXT : PART_OF_NAME);
      }
    } else {
      if (pattern[start] === BACKSLASH && at++ === pattern.length) return never;
      if (pattern[at - 1] === SLASH) mostSlashes++;
      items.push(exactly(pattern[at - 1]));
    }
  }
  return { tree: sequence(items), mostSlashes };
}
