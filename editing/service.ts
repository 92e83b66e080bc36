// editing/ changes what is hidden, and says what a change would do: rules/ for rules and sets, files/ for single files,
// import/ for other programs' lists, history/ for undo, survey/ for walks, moving/ for mv and cp, and paths/ for paths
// as a user gives them. Its functions return data and print nothing. What they cannot do is a `Refusal`, or the service's own error.
import type { Properties } from '../bus/interface.js';
import type { Caller } from '../client/batcher.js';
import type { FileAccess } from '../files/watching/mount-queues.js';
import type { Trial } from '../policy/rules/rules-in-force.js';
import type { HiddenFilesService } from '../policy/service.js';

/** The daemon, or the same service in this process. It does all saving of kdeglobals but that of undo. */
export interface Service extends Caller {
  properties(): Promise<Properties> | Properties;
  /** Another service, with these values in the place of the files'. It saves and watches nothing. */
  openTrial(trial: Trial): Promise<TrialService>;
  /** The way to files on a mount that may stop answering. */
  readonly remote: FileAccess;
}

export interface TrialService extends Service, Pick<HiddenFilesService, 'judge' | 'ownershipsIn'> {}
