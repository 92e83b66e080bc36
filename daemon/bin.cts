#!/usr/bin/env node
// CommonJS, because loading an ES module starts Node's I/O threads, and their number has to be set
// before that. See files/watching/mount-queues.ts for why four are too few.
import start = require('../program/start.cjs');

start('tde-hiddend', 1);
process.env.UV_THREADPOOL_SIZE = '16';
void (require('../bundled/daemon.cjs') as typeof import('./main.js')).runDaemon(process.argv.slice(2));
