// The tests that start no desktop program and no compiler, without the slowest of the rest.
import all from '../ava.config.js';

export default {
  ...all,
  files: [
    'test/{matcher,dcop}/**/*.test.js',
    'test/config/*.test.js',
    'test/policy/rules/*.test.js',
    'test/policy/lists/neighbours.test.js',
    'test/daemon/end-to-end.test.js',
    'test/client/calls.test.js',
    'test/scripts/lock.test.js',
    'test/policy/lists/git/tracked.test.js',
  ],
};
