// The package's tests need the npm registry, so they run only on request, as in CI.
const packageTests = process.env.PACKAGE_TESTS ? [] : ['!test/package'];

export default {
  files: ['test/**/*.test.js', '!test/vm', ...packageTests],
  timeout: '2m',
  workerThreads: false,
};
