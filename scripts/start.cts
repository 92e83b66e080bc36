// `npm start`. CommonJS for the same reason as daemon/bin.cts.
import bundles = require('../program/bundles.cjs');

bundles.requireNode('tde-hiddend', 1);
process.env.UV_THREADPOOL_SIZE = '16';
void import('./start-with-bus.js');
