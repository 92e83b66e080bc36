// What the window and the command say to each other, a line of JSON at a time. The command does all the reading,
// matching and saving, and sends data. The window words it. A file or a folder travels as its URI.
import type { Reach } from '../editing/files/like.js';
import type { Action } from '../editing/moving/plan.js';
import type { MoveFault } from '../editing/refusal.js';
import type { Shape } from '../editing/rules/shapes.js';
import type { DotHidden } from '../editing/rules/switches.js';
import type { FileRule, ForEachPart } from '../policy/model/file-rule.js';

export type { Action, FileRule, ForEachPart, Reach };

export interface ShapedRule {
  readonly rule: FileRule;
  readonly shape: Shape;
  /** The URI of its folder, if it has one. */
  readonly folder?: string;
}

export type LeftOutOfForm = 'pattern' | 'patternType' | 'folders' | 'enabled';

/** A rule as the form has it. In a shape that needs no syntax, commas separate several texts. */
export interface Form extends Omit<FileRule, LeftOutOfForm> {
  readonly kind: Shape['kind'];
  readonly text: string;
  /** For a place that has a folder. */
  readonly folder: string;
  readonly replaces?: FileRule;
}

export interface Example {
  readonly name: string;
  /** The URI of its folder. */
  readonly folder: string;
}

/** How many entries a walk has found, and the first few. */
export interface Found {
  readonly count: number;
  readonly examples: readonly Example[];
}

/** How far a walk has come. A walk that has stopped early is done, but not complete. */
export interface Progress {
  readonly isDone: boolean;
  readonly isComplete: boolean;
}

export interface Preview extends Progress {
  /** The URI of the folder that is searched. */
  readonly folder: string;
  readonly hides: Found;
  readonly shows: Found;
}

export interface SetCounts extends Progress {
  readonly sets: Readonly<Record<string, Found>>;
}

export type Doubt = 'list' | 'everything' | 'nothing' | 'star in text' | 'other';

export interface Trial {
  /** The rule cannot be saved. */
  readonly problem?: Problem;
  readonly doubt?: { readonly kind: Doubt; readonly repair?: ShapedRule };
}

export type Problem =
  | {
      readonly kind:
        | 'locked'
        | 'broken entry'
        | 'unspellable'
        | 'slash'
        | 'bad neighbour'
        | 'no folder'
        | 'cannot undo'
        | 'undone in part'
        | 'no selection'
        | 'remote';
    }
  /** `reason` is a text of the catalogue. `before` is the pattern up to the fault. */
  | {
      readonly kind: 'invalid pattern';
      readonly reason: string;
      readonly before: string;
      readonly after: string;
      readonly isWildcard: boolean;
    }
  | {
      readonly kind: 'exception' | 'missing' | 'original stays' | 'stranded' | MoveFault;
      readonly name: string;
    }
  /** `detail` is in the system's words. */
  | { readonly kind: 'cannot save' | 'cannot list' | 'other'; readonly detail: string };

export interface Part {
  readonly part: 'gio' | 'tde' | 'qt' | 'menus' | 'terminal' | 'service' | 'window';
  readonly programs: readonly string[];
  readonly state: 'ready' | 'awaits login' | 'login missed it' | 'switched off' | 'not set up';
}

export interface Switch<T> {
  readonly value: T;
  readonly isLocked: boolean;
}

export interface State {
  readonly sets: readonly {
    readonly name: string;
    readonly title: string;
    readonly description: string;
    readonly typicalNames: string;
    readonly holdsWork: boolean;
    readonly isOn: boolean;
  }[];
  readonly areSetsLocked: boolean;
  readonly rules: readonly (ShapedRule & { readonly isLocked: boolean; readonly missingFolder?: string })[];
  readonly dotHidden: Switch<DotHidden>;
  readonly git: Switch<boolean>;
  /** Some entry of the settings file cannot be read. */
  readonly brokenFile?: string;
  readonly parts: readonly Part[];
  readonly dialogsShowHidden: boolean;
  readonly hasNodeMoved: boolean;
  readonly hiddenFiles: readonly { readonly path: string; readonly uri: string }[];
  readonly canUndo: boolean;
  readonly version: string;
}

export type Why =
  | { readonly kind: 'set'; readonly title: string }
  | { readonly kind: 'rule'; readonly rule: ShapedRule }
  | { readonly kind: 'one by one' | 'listed' | 'git' | 'backup' | 'stale' };

export interface Entry {
  readonly name: string;
  readonly uri: string;
  readonly isFolder?: boolean;
  /** The name because of which this entry is hidden. It is the entry's owner if the two have the same stem. */
  readonly neighbour?: string;
  readonly isCompanion?: boolean;
}

export interface Folder {
  readonly entries: number;
  readonly groups: readonly { readonly why: Why; readonly entries: readonly Entry[] }[];
}

/** One way to hide the files that are like the chosen ones. A set holds everywhere. */
export interface Likeness {
  readonly kind: 'name' | 'companion' | 'ending' | 'set';
  /** The names, the endings, or the set's title. */
  readonly texts: readonly string[];
  /** In the folder of the chosen files. */
  readonly hides: { readonly count: number; readonly names: readonly string[] };
  readonly holdsWork: boolean;
}

export interface SetupResult {
  /** Lines that the user has to agree to. */
  readonly offers: readonly { readonly path: string; readonly lines: readonly string[] }[];
  /** For the parts that could not be built: what to install on Debian. */
  readonly packages: readonly string[];
  readonly problems: readonly string[];
  readonly isLoginUnsure: boolean;
}

/** For `undo`. None if nothing has changed. */
export type Changed = string | undefined;

export interface Requests {
  state(): State;
  folder(uri: string): Folder;
  /** Each new survey stops the survey before it. */
  survey(): SetCounts;
  tryRule(form: Form): Trial;
  /** Each new preview stops the preview before it. With no form, it does only that. */
  preview(form?: Form): Preview | undefined;
  /** All the rules for the missing folder get the folder of this URI instead. */
  relocate(missingFolder: string, uri: string): Changed;
  addRule(form: Form): Changed;
  removeRule(rule: FileRule): Changed;
  switchRule(rule: FileRule, isOn: boolean): Changed;
  switchSet(name: string, isOn: boolean): Changed;
  switchGit(isOn: boolean): Changed;
  switchDotHidden(state: DotHidden): Changed;
  hide(uri: string): Changed;
  unhide(uri: string): Changed;
  /** With no id, the last change. */
  undo(id: Changed): void;
  stopShowingHidden(): void;
  setUp(agrees: boolean): SetupResult;
}

export interface LikeRequests {
  likenesses(): { readonly folder: string; readonly choices: readonly Likeness[] };
  choose(kind: Likeness['kind'], reach: Reach): void;
}

export interface Selection {
  /** The URI of the first file's folder. */
  readonly folder: string;
  readonly names: readonly string[];
  /** A shared companion belongs to a file that stays too. */
  readonly companions: readonly {
    readonly name: string;
    readonly owner: string;
    readonly isShared: boolean;
  }[];
}

export interface MoveRequests {
  selection(): Selection;
  /** Its interim results are the share that has been copied. */
  transfer(action: Action, folder: string, newName?: string): number;
}

/** A message with no id says that the state may have changed. A long request sends interim results first. */
export interface Reply {
  readonly id?: number;
  readonly result?: unknown;
  readonly isInterim?: boolean;
  readonly problem?: Problem;
}
