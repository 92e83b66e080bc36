// What installing has done, has left undone, or leaves to the user. cli/words/install.ts words each kind.
import type { DesktopFlag } from './desktop.js';

export type DaemonAction = 'restart' | 'stop';

export type Note =
  | {
      readonly kind:
        | 'reloaded systemd'
        | 'make system user'
        | 'nothing installed'
        | 'programs keep plugins'
        | 'rules stay';
    }
  | { readonly kind: 'command failed'; readonly command: readonly string[]; readonly problem: string }
  | { readonly kind: 'daemon updated'; readonly action: DaemonAction; readonly problem?: string }
  | { readonly kind: 'staged'; readonly command: readonly string[] }
  | { readonly kind: 'starts on demand'; readonly system: boolean }
  | { readonly kind: 'unreachable' | 'not ours' | 'took our part out'; readonly path: string }
  | { readonly kind: 'could install'; readonly flag: DesktopFlag }
  /** `programs` are the file managers of that desktop which are on this machine. */
  | {
      readonly kind: 'installed';
      readonly flag: DesktopFlag;
      readonly isShared: boolean;
      readonly programs: readonly string[];
    }
  | { readonly kind: 'lacks headers'; readonly qt: number; readonly debianPackage: string }
  /** With these variables, a program that is started now loads the plugin. */
  | {
      readonly kind: 'try at once';
      readonly variables: Readonly<Record<string, string>>;
      readonly program: string;
    }
  | { readonly kind: 'each user installs' }
  /** The lines are not in the user's file yet. */
  | { readonly kind: 'needs lines'; readonly offer: Offer; readonly problem?: string }
  /** The user's configuration of lf or vifm uses the same hook or filter as the plugin. */
  | { readonly kind: 'has rival'; readonly program: string; readonly path: string }
  /** The lines are there, but only some ways of logging in read that file. */
  | { readonly kind: 'login unsure'; readonly path: string };

export interface Outcome {
  readonly files: string[];
  readonly notes: Note[];
}

/** Lines that would have to go into a file of the user's own. */
export interface Offer {
  readonly path: string;
  readonly lines: readonly string[];
  /** The program that reads the file, unless a login does. */
  readonly program?: string;
}

/** Asks the user. */
export type Consent = (offer: Offer) => Promise<boolean>;
