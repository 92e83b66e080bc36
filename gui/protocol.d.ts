// What the window and the command say to each other, a line of JSON at a time. The command does all the reading,
// matching and saving, and sends data. The window words it. A file or a folder travels as its URI.
import type { Reach } from '../editing/files/like.js';
import type { Shape } from '../editing/rules/shapes.js';
import type { DotHidden } from '../editing/rules/switches.js';
import type { FileRule, ForEachPart } from '../policy/model/file-rule.js';

export type { FileRule, ForEachPart, Reach };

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
  /** For the place, and for the preview. */
  readonly folder: string;
  readonly replaces?: FileRule;
}

export interface Preview {
  readonly entries: number;
  /** The first few of the names, and how many there are. */
  readonly hides: { readonly names: readonly string[]; readonly count: number };
  readonly shows: { readonly names: readonly string[]; readonly count: number };
}

export type Doubt = 'list' | 'everything' | 'nothing' | 'star in text' | 'other';

export interface Trial {
  readonly preview?: Preview;
  /** The rule cannot be saved. */
  readonly problem?: Problem;
  readonly doubt?: { readonly kind: Doubt; readonly repair?: ShapedRule };
}

export type Problem =
  | {
      readonly kind:
        | 'locked'
        | 'broken entry'
        | 'invalid pattern'
        | 'slash'
        | 'bad neighbour'
        | 'no folder'
        | 'cannot undo'
        | 'undone in part'
        | 'no selection'
        | 'remote';
    }
  | { readonly kind: 'exception' | 'missing'; readonly name: string }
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
    readonly isOn: boolean;
  }[];
  readonly areSetsLocked: boolean;
  readonly rules: readonly (ShapedRule & { readonly isLocked: boolean })[];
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
  | { readonly kind: 'set'; readonly title: string; readonly neighbour?: string }
  | { readonly kind: 'rule'; readonly rule: ShapedRule; readonly neighbour?: string }
  | { readonly kind: 'one by one' | 'listed' | 'git' | 'backup' };

export interface Folder {
  readonly entries: number;
  /** `why` is an index into `reasons`. */
  readonly hidden: readonly {
    readonly name: string;
    readonly uri: string;
    readonly isFolder: boolean;
    readonly why: number;
  }[];
  readonly reasons: readonly Why[];
}

/** One way to hide the files that are like the chosen ones. A set holds everywhere. */
export interface Likeness {
  readonly kind: 'name' | 'companion' | 'ending' | 'set';
  /** The names, the endings, or the set's title. */
  readonly texts: readonly string[];
  readonly preview: Preview;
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
  tryRule(form: Form): Trial;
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

/** A message with no id says that the state may have changed. */
export interface Reply {
  readonly id?: number;
  readonly result?: unknown;
  readonly problem?: Problem;
}
