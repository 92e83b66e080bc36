// `npm start`. CommonJS for the same reason as daemon/bin.cts.
import start = require('../program/start.cjs');

start('tde-hiddend', 1);
process.env.UV_THREADPOOL_SIZE = '16';
void import('./start-with-bus.js');
