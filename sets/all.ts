import { backups } from './backups.js';
import { compiled } from './compiled.js';
import { downloads } from './downloads.js';
import { javascript } from './javascript.js';
import { latex } from './latex.js';
import { otherSystems } from './other-systems.js';
import { python } from './python.js';
import { sidecars } from './sidecars.js';

/** By the name that `ruleSets` stores. */
export const SET_DATA = {
  'other-systems': otherSystems,
  backups,
  downloads,
  latex,
  sidecars,
  python,
  javascript,
  compiled,
};
