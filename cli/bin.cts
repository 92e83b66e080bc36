#!/usr/bin/env node
import load = require('../daemon/load.cjs');

void load<typeof import('./main.js')>('cli/main.js').then(({ main }) => main());
