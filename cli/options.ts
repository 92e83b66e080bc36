// Options that several commands share.
import { Option } from 'commander';

export type Terminator = '\0' | '\n';

export interface QueryOptions {
  readonly spec?: string;
  readonly system?: boolean;
  readonly json?: boolean;
  readonly null?: boolean;
}

export const jsonOption = (): Option => new Option('--json', 'print JSON');
export const specOption = (): Option =>
  new Option('--spec <spec>', 'try these rules in the place of globalHiddenFileSpec; \\t stands for a tab');
export const systemOption = (): Option =>
  new Option('--system', "ask the system daemon, which knows only the system's rules");
export const nullOption = (): Option => new Option('-z, --null', 'paths end in a NUL, not in a newline');

export const terminatorOf = (options: QueryOptions): Terminator => (options.null ? '\0' : '\n');

export const NONE_HIDDEN_STATUS = 1;
export const ERROR_STATUS = 2;
