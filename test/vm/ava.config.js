// `npm run test:vm`. Each test goes on from where the one before left the machine.
export default { files: ['test/vm/*.test.js'], timeout: '30m', workerThreads: false, failFast: true };
