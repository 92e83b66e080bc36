// What `tde-hidden settings --state` prints for the window. Every `text` is fit to show as it is.

export interface RuleState {
  readonly key: string;
  /** From 1, within its key. */
  readonly number: number;
  readonly locked: boolean;
  readonly text: string;
  readonly pattern: string;
  /** The flags of `rules add` that pick its list, and those that say how it matches. */
  readonly listFlags: readonly string[];
  readonly flags: readonly string[];
  /** For a rule made with --in. */
  readonly folder?: string;
}

export interface State {
  readonly rules: readonly RuleState[];
  /** The keys that are switched on, and those that are locked. */
  readonly on: readonly string[];
  readonly locked: readonly string[];
  readonly problems: readonly string[];
  readonly hidden: readonly { readonly text: string; readonly uri: string }[];
  /** What Undo would take back. */
  readonly lastChange?: string;
  readonly programs: readonly {
    readonly part: string;
    readonly programs: string;
    readonly state: string;
    readonly note?: string;
  }[];
  /** A change in one of these files, or in the lists of these folders, may change the state. */
  readonly files: readonly string[];
  readonly folders: readonly string[];
}
