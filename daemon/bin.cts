#!/usr/bin/env node
// CommonJS, because loading an ES module starts Node's I/O threads, and their number has to be set
// before that. See files/mount-queues.ts for why four are too few.
import bundles = require('../program/bundles.cjs');

bundles.requireNode('tde-hiddend', 1);
process.env.UV_THREADPOOL_SIZE = '16';
void bundles.load<typeof import('./main.js')>('daemon').runDaemon(process.argv.slice(2));
