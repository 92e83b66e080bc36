#!/usr/bin/env node
import load = require('../program/load.cjs');

void load<typeof import('./main.js')>('cli/main.js').then(({ main }) => main());
