// The commands that are not queries, in the order of the help.
import { addTo as completion } from './completion.js';
import { addTo as fromMenu } from './from-menu.js';
import { addHide as hide, addUnhide as unhide } from './hide.js';
import { addTo as install } from './install.js';
import { addCp as cp, addMv as mv } from './mv.js';
import { addTo as rules } from './rules.js';
import { addTo as sets } from './sets.js';
import { addTo as settings } from './settings.js';
import { addTo as setup } from './setup.js';
import { addTo as status } from './status.js';
import { addTo as survey } from './survey.js';
import { addTo as undo } from './undo.js';
import { addTo as watch } from './watch.js';

export const OTHERS = {
  survey,
  sets,
  hide,
  unhide,
  mv,
  cp,
  undo,
  rules,
  watch,
  status,
  settings,
  'from-menu': fromMenu,
  setup,
  install,
  completion,
};
