import type { HiddenFilesError } from '../bus/errors.js';
import type { FileItem } from './file-item.js';

export interface PatternsChange {
  readonly spec: string;
  readonly generation: number;
  /** The items whose `isHidden()` has flipped. */
  readonly changed: FileItem[];
}

export interface DirectoryChange {
  readonly directory: string;
  readonly generation: number;
  /** The items of that folder whose `isHidden()` has flipped. */
  readonly changed: FileItem[];
}

export interface ClientEvents {
  /** The rules have changed, and all items are already fresh. Changes in quick succession may come as one. */
  patternsChanged: [PatternsChange];
  /** A folder's `.hidden` or git's ignore files may have changed, and its items are already fresh. */
  directoryChanged: [DirectoryChange];
  /** The daemon or the bus is gone. Items keep their answers, and the client keeps trying. */
  disconnected: [HiddenFilesError];
  /** A daemon is back, and all items are already fresh. */
  reconnected: [];
}
