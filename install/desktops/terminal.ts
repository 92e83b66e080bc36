// ranger, through plugins/ranger/. The plugin goes into each user's own configuration.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { xdgHome, type Environment } from '../../config/locations.js';
import { packageFile } from '../../program/package-info.js';
import { findFileManagers, isShared, statusOf } from '../desktop.js';
import type { Desktop } from './shape.js';

const pluginPath = (env: Environment): string => join(xdgHome(env, 'config'), 'ranger/plugins/tde_hidden.py');

export const terminal: Desktop = {
  flag: 'terminal',
  fileManagers: { ranger: 'ranger' },

  isPresent: (env) => findFileManagers(terminal.fileManagers, env).length > 0,

  files(options) {
    if (isShared(options))
      throw new Error('--terminal is for one user. Each user runs "tde-hidden install --terminal".');
    if (!terminal.isPresent(process.env)) throw new Error('ranger is not installed. Nothing was changed.');
    const content = readFileSync(packageFile('plugins/ranger/tde_hidden.py'));
    // A copy that the user made by hand may lack our mark, and is replaced all the same.
    return Promise.resolve([{ path: pluginPath(process.env), content, isMerged: true }]);
  },

  paths: (options) => (isShared(options) ? [] : [pluginPath(process.env)]),
  status: (env) => statusOf('terminal', env, existsSync(pluginPath(env)) ? pluginPath(env) : undefined),
};
