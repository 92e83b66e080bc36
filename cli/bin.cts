#!/usr/bin/env node
import bundles = require('../program/bundles.cjs');

bundles.requireNode('tde-hidden', 2);
// Taking Node down in good order adds a twentieth to a short run.
process.once('beforeExit', () => process.exit());
void bundles.load<typeof import('./main.js')>('cli').main();
