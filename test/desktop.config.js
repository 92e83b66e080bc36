// The tests of the plugins and the window, which scripts/test-on-debian.sh runs on another release.
import all from '../ava.config.js';

export default {
  ...all,
  files: ['test/{plugins,gui}/**/*.test.js', 'test/install/setup.test.js'],
};
