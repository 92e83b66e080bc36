// Why something cannot be done, and the way out.
import type { Obstacle } from '../../editing/history/undo.js';
import type { LineProblem } from '../../editing/import/globs.js';
import { Refusal, type ForeignFormat, type MoveFault, type Reason } from '../../editing/refusal.js';
import { SpecError, type Repair } from '../../matcher/syntax/spec-error.js';
import { addCommand, flagsOfParts, withCommands, wordsForList } from '../../policy/advice/commands.js';
import { sentenceOn } from '../../policy/advice/sentences.js';
import { listOf, type FileRule, type NeighbourFault } from '../../policy/model/file-rule.js';
import { SET_NAMES } from '../../policy/model/rule-sets.js';
import { flagsOfList } from './rule-list.js';

/** The daemon gives these in option letters. */
const REPAIRS: Readonly<Record<Repair, string>> = {
  wildcard: 'This looks like a wildcard. Leave out --regex.',
  'case-insensitive': 'Remove (?i) and add --ignore-case.',
};

const NEIGHBOUR_FAULTS: Readonly<Record<NeighbourFault, string>> = {
  empty: '--beside needs a wildcard for the neighbour.',
  'has a slash': '--beside takes a name in the same folder, and a name never holds a slash.',
  'not a wildcard': '--beside cannot be used with --regex or --substring: both patterns are wildcards.',
  inverted: '--beside cannot be used with --invert. A wildcard can exclude with !(…).',
  'whole path': '--beside cannot be used with --path. To limit the rule to a folder, use --in or --under.',
};

const FORMATS: Readonly<Record<ForeignFormat, string>> = {
  JSON: 'JSON with no "files.exclude" of VS Code',
  XML: 'an XML file',
  YAML: 'a YAML file',
  JetBrains: 'a list with semicolons, as JetBrains programs have',
  rsync: 'a filter for rsync',
  Mercurial: "Mercurial's .hgignore",
  Bazaar: "Bazaar's .bzrignore",
  Samba: "Samba's smb.conf",
  Docker: "Docker's .dockerignore",
  CVS: "CVS's .cvsignore",
  Nextcloud: "Nextcloud's sync-exclude.lst",
  Borg: "Borg's list of patterns",
  MEGA: "MEGA's .megaignore",
  'git attributes': "git's .gitattributes",
  'dot-hidden': 'a .hidden file, which "tde-hidden rules dot-hidden on" obeys where it is',
  settings: "another program's settings",
  script: 'a script',
  binary: 'a binary file',
  unknown: 'no list of a known format',
};

const MOVE_FAULTS: Readonly<Record<MoveFault, string>> = {
  'missing source': 'does not exist',
  immovable: 'cannot be moved or copied: give it by a name of its own, and not a mount point',
  'inside another source': 'lies inside another of the sources',
  'no target folder': 'is not a folder',
  'bad name': 'cannot be the name of a file',
  'into itself': 'cannot be put inside itself',
  'name taken': 'exists already',
  'name needed twice': 'would be the name of two files',
  'copy differs':
    'did not get every file whole: a source has changed meanwhile, or that disk cannot tell two names apart',
  'not writable': 'is a folder that cannot be written to',
};

export const notLocal = (address: string): string =>
  `${address} is not a local file. Only files in folders of this computer can be hidden.`;

function describeSlash(rule: FileRule, meant: readonly FileRule[]): string {
  const refusal = 'a name never holds a slash, so this rule could match nothing.';
  if (meant.length === 0) return refusal;
  const { action, files, place } = flagsOfParts(meant[0]);
  const flags = [...action, ...files, ...place];
  const isOtherList = flags.length > 0 && (listOf(meant[0]) !== listOf(rule) || rule.place !== 'everywhere');
  return withCommands(
    refusal,
    isOtherList ? `Use ${flags.join(' ')}:` : 'The name alone holds in every folder:',
    meant.map(addCommand),
  );
}

function describeRefusal(reason: Reason): string {
  switch (reason.kind) {
    case 'remote address':
      return notLocal(reason.address);
    case 'cannot list':
    case 'cannot read':
      return `${reason.kind} ${reason.path}: ${reason.problem}`;
    case 'no folder given':
      return `--${reason.place} needs a folder.`;
    case 'not a folder':
      return `--${reason.place} needs a folder, and ${reason.path} is none.`;
    case 'invalid pattern':
      return new SpecError({
        ...reason.fault,
        hint: reason.fault.repair ? REPAIRS[reason.fault.repair] : reason.fault.hint,
      }).message;
    case 'bad neighbour':
      return NEIGHBOUR_FAULTS[reason.fault];
    case 'slash in name':
      return describeSlash(reason.rule, reason.meant);
    case 'unspellable path':
      return "a wildcard cannot spell this folder's name, and this wildcard cannot be converted. Use --regex.";
    case 'no such number':
      return `there is no rule ${reason.number} ${wordsForList(reason.list)}: that list has ${reason.count}`;
    case 'no such pattern':
      return `no rule ${wordsForList(reason.list)} has the pattern "${reason.pattern}". Give "${['tde-hidden rules remove', ...flagsOfList(reason.list)].join(' ')}" a number that "tde-hidden rules" shows.`;
    case 'several rules':
      return `rules ${reason.numbers.join(' and ')} have that pattern. Give a number.`;
    case 'unknown set':
      return `there is no set "${reason.name}". The sets are: ${SET_NAMES.join(', ')}.`;
    case 'foreign format':
      return `${reason.path} looks like ${FORMATS[reason.format]}. Nothing was changed.\n  These can be imported: a .gitignore, a .stignore of Syncthing, and the settings.json of VS Code.`;
    case 'broken JSON':
      return `${reason.path}:${reason.line}: this is not valid JSON. Nothing was changed.`;
    case 'mixed encodings':
      return `${reason.path} is partly in UTF-16 and partly not, as when PowerShell's >> has added lines to it. Nothing was changed.\n  Write those lines again in an editor, and save the file as UTF-8.`;
    case 'workspace without folders':
      return `${reason.path} names no folder of this computer. Nothing was changed. Add --under DIR or --everywhere.`;
    case 'nothing to undo':
      return 'there is nothing to undo.';
    default:
      return `${reason.path} ${MOVE_FAULTS[reason.kind]}. Nothing was changed.`;
  }
}

export const describeError = (error: unknown): string =>
  error instanceof Refusal
    ? describeRefusal(error.reason)
    : error instanceof Error
      ? error.message
      : String(error);

export function describeObstacle(obstacle: Obstacle): string {
  switch (obstacle.kind) {
    case 'damaged':
      return 'its entry in the history is damaged';
    case 'too large':
      return 'it was too large to remember';
    case 'not in force':
      return 'it was cut short, or has been changed by somebody else since';
    case 'locked':
      return obstacle.problem;
    case 'folder has gone':
      return `the folder of ${obstacle.list} has been moved or deleted`;
    case 'cannot change':
      return `cannot change ${obstacle.list}: ${obstacle.problem}`;
  }
}

const LINE_PROBLEMS = {
  'no text': 'it has a tab, or is no text',
  'too long': 'it is too long',
  'matches nothing': 'it can match nothing',
  'matches all': 'it would hold for every name',
  'no known start': 'it is a path from the top of some project. Name that project with --under',
  condition: 'its "when" cannot be written as a rule with --beside',
  'bad value': 'its value is not true, false or a "when"',
  include: 'it is no pattern. Import an included file by itself',
  'outside the project':
    'to VS Code it is an absolute path, which is not in the project. Leave out the first slash',
  'dot at the start': 'in VS Code, a pattern that starts with "./" or "../" matches nothing',
  backslash: 'in VS Code, a backslash is neither an escape nor a separator of folders',
  'also for files': 'it is taken for files of that name too: an exception cannot tell them from folders',
};

export function describeLineProblem(problem: LineProblem, rule: FileRule | undefined): string {
  if (problem.kind === 'doubt') return `it ${sentenceOn(rule!, problem.finding)}`;
  if (!('otherLine' in problem)) return `${LINE_PROBLEMS[problem.kind]}.`;
  if (problem.kind === 'holds an exception')
    return `it would hide the folder around what line ${problem.otherLine} keeps.`;
  return problem.kind === 'overruled'
    ? `line ${problem.otherLine} overrules it.`
    : `it has no effect: the exception in line ${problem.otherLine} goes before it.`;
}
