#!/usr/bin/env node
// CommonJS, because loading an ES module starts Node's I/O threads, and their number has to be set
// before that. See files/mount-queues.ts for why four are too few.
import load = require('../program/load.cjs');

process.env.UV_THREADPOOL_SIZE = '16';
void load<typeof import('./main.js')>('daemon/main.js').then(({ runDaemon }) =>
  runDaemon(process.argv.slice(2)),
);
