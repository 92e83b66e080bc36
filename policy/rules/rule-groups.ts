// The rules of moreRules and of the sets, compiled. Rules with the same conditions form a group, which has one matcher.
// A further matcher, the sieve, has all the patterns, so a name that no rule is about costs one pass.
import type { FileKind, Key } from '../../config/keys.js';
import { childOf, ascii, type RawPath } from '../../files/raw-path.js';
import { RuleSet } from '../../matcher/rules/rule-set.js';
import { formatSpec, toPair, type MatchSpec } from '../../matcher/syntax/spec.js';
import type { CharHandling } from '../../matcher/unicode/characters.js';
import type { FileRule } from '../model/file-rule.js';
import { toMorePair } from '../model/more-rules.js';
import { rawPathOf } from '../path-text.js';
import { startsWithStar } from '../rule-text/pattern-text.js';

/** A rule, and where it comes from. `index` is its place in moreRules, or in its set. */
export interface SourcedRule {
  readonly rule: FileRule;
  readonly key: Extract<Key, 'moreRules' | 'ruleSets'>;
  readonly index: number;
  readonly set?: string;
}

/** What a folder has to hold. The stem is the text that a leading star stands for in both wildcards. */
export interface Neighbour {
  readonly names: RuleSet;
  /** What follows the stem in the neighbour's name. None if any neighbour will do. */
  readonly afterStem?: RuleSet;
  readonly charHandling: CharHandling;
}

export interface Group {
  readonly rules: readonly SourcedRule[];
  readonly matcher: RuleSet;
  /** What follows the stem in the rules' own patterns. */
  readonly afterStem?: RuleSet;
  readonly neighbour?: Neighbour;
  /** The first rule, whose conditions all of the group share. */
  readonly conditions: FileRule;
  /** The folders of its place, each with a slash at its end. */
  readonly prefixes: readonly RawPath[];
}

/** A group of rules that holds for a name, and the neighbour because of which it does. */
export interface Pairing {
  readonly outcomes: number;
  readonly group: Group;
  readonly name: Buffer;
  readonly stemLength: number;
  readonly neighbour: Buffer;
}

export const isForKind = (files: FileKind, isFolder: boolean): boolean =>
  files === 'any' || (files === 'folders') === isFolder;

export const sharesStem = ({ pattern, beside }: FileRule): boolean =>
  startsWithStar(pattern) && startsWithStar(beside);

/** A wildcard cannot be empty, so a regular expression stands in for the rest of `*`. */
const withoutStar = (spec: MatchSpec): MatchSpec =>
  spec.pattern === '*'
    ? { ...spec, patternType: 'regex', pattern: '^$' }
    : { ...spec, pattern: spec.pattern.slice(1) };

const compiling = (specs: readonly MatchSpec[]): Generator<void, RuleSet> =>
  RuleSet.compile(formatSpec(specs));

function* compileNeighbour(rule: FileRule): Generator<void, Neighbour> {
  const spec = { ...rule, pattern: rule.beside! };
  return {
    names: yield* compiling([spec]),
    afterStem: sharesStem(rule) ? yield* compiling([withoutStar(spec)]) : undefined,
    charHandling: rule.charHandling,
  };
}

const neighbourKeyOf = (rule: FileRule): string =>
  [toPair(rule)[0], sharesStem(rule), rule.beside].join('\t');

/** The same for rules that differ in their patterns alone. */
function groupKeyOf({ rule, set }: SourcedRule): string {
  const conditions = toMorePair({
    ...rule,
    patternType: 'wildcard',
    charHandling: 'case-sensitive',
    expectMatch: true,
  })[0];
  return [set, conditions, rule.beside === undefined ? '' : neighbourKeyOf(rule)].join('\t');
}

export class RuleGroups {
  /** For the last folder that was asked about. */
  #lastFolder: { readonly folder: RawPath | undefined; readonly groups: readonly Group[] } | undefined;

  private constructor(
    readonly groups: readonly Group[],
    /** Matches each name that some rule could hold for. */
    readonly sieve: RuleSet,
  ) {}

  /** Nothing for no rules. Yields between small pieces of the work. */
  static *compile(rules: readonly SourcedRule[]): Generator<void, RuleGroups | undefined> {
    if (rules.length === 0) return undefined;
    const members = new Map<string, SourcedRule[]>();
    for (const sourced of rules) {
      const key = groupKeyOf(sourced);
      if (!members.has(key)) members.set(key, []);
      members.get(key)!.push(sourced);
      yield;
    }
    const neighbours = new Map<string, Neighbour>();
    const groups: Group[] = [];
    for (const group of members.values()) {
      const specs = group.map(({ rule }) => rule);
      const [conditions] = specs;
      const key = neighbourKeyOf(conditions);
      if (conditions.beside !== undefined && !neighbours.has(key))
        neighbours.set(key, yield* compileNeighbour(conditions));
      groups.push({
        rules: group,
        matcher: yield* compiling(specs),
        afterStem: sharesStem(conditions) ? yield* compiling(specs.map(withoutStar)) : undefined,
        neighbour: neighbours.get(key),
        conditions,
        prefixes: conditions.folders.map((folder) => childOf(rawPathOf(folder), ascii(''))),
      });
    }
    const anyName = rules.some(({ rule }) => rule.place === 'path');
    return new RuleGroups(
      groups,
      yield* anyName ? RuleSet.compile('wc=\t*') : compiling(rules.map(({ rule }) => rule)),
    );
  }

  /** The groups whose place has this folder. A relative path has no folder, and only rules for everywhere count. */
  in(folder: RawPath | undefined): readonly Group[] {
    if (!this.#lastFolder || this.#lastFolder.folder !== folder) {
      const slashed = folder && childOf(folder, ascii(''));
      const groups = this.groups.filter(({ conditions: { place }, prefixes }) => {
        if (place === 'everywhere' || slashed === undefined) return place === 'everywhere';
        return (
          place === 'path' ||
          prefixes.some((prefix) => (place === 'in' ? slashed === prefix : slashed.startsWith(prefix)))
        );
      });
      this.#lastFolder = { folder, groups };
    }
    return this.#lastFolder.groups;
  }
}
