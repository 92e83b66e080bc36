#!/usr/bin/env node
import bundles = require('../program/bundles.cjs');

bundles.requireNode('tde-hidden', 2);
void bundles.load<typeof import('./main.js')>('cli').main();
