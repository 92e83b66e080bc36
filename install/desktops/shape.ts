// What each file of desktops/ says about the programs that one plugin serves.
import type { Environment } from '../../config/locations.js';
import type { DesktopFlag, InstallOptions, NewFile, Status, Unmerge } from '../desktop.js';
import type { Note } from '../notes.js';
import type { OwnLines } from '../own-lines.js';

export interface Desktop {
  readonly flag: DesktopFlag;
  /** Each with the name of its program. */
  readonly fileManagers: Readonly<Record<string, string>>;
  /** Whether any of its programs is on this machine. */
  isPresent(env: Environment): boolean;
  /** Builds its files, in the order in which to write them. If it cannot, its error says what is missing. */
  files(options: InstallOptions): Promise<NewFile[]>;
  /** The files that may be there, in the order in which to remove them. */
  paths(options: InstallOptions): string[];
  /** Files of ours that the new files replace under another name. */
  outdated?(options: InstallOptions): string[];
  /** Lines that its programs need in the user's own files. */
  offers?(): OwnLines[];
  /** The user's own files that it may have a part in. */
  merged?(options: InstallOptions): (readonly [path: string, unmerge: Unmerge])[];
  /** What else the user should know once it is installed. */
  notes?(options: InstallOptions): Note[];
  /** The parts of it that are missing, though it is installed. */
  gaps?(env: Environment): Note[];
  status(env: Environment): Status;
}
