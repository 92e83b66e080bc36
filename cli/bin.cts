#!/usr/bin/env node
import start = require('../program/start.cjs');

start('tde-hidden', 2);
// Taking Node down in good order adds a twentieth to a short run.
process.once('beforeExit', () => process.exit());
void (require('../bundled/cli.cjs') as typeof import('./main.js')).main();
