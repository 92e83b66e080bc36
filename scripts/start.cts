// `npm start`. CommonJS for the same reason as daemon/bin.cts.
process.env.UV_THREADPOOL_SIZE = '16';
void import('./start-with-bus.js');
