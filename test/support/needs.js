// Tests that need more than Node and dbus-daemon are skipped by name where it is missing.
// With REQUIRE_TOOLS=1, as in CI, a missing package fails them instead.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import test from 'ava';

const succeeds = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;
const program = (name) => () => succeeds('sh', '-c', 'command -v "$0"', name);

export const PYTHON = '/usr/bin/python3';

/** Runs a command that may mount things and set limits, for itself alone. It keeps its user ID, which the bus checks. */
export const UNSHARE = ['unshare', '--map-current-user', '--keep-caps', '--mount'];

const isInstalled = (name) =>
  spawnSync('dpkg-query', ['-W', '-f', '${db:Status-Status}', name], { encoding: 'utf8' }).stdout ===
  'installed';

/** How to find these on any distribution. Any other name is a package to ask dpkg about. */
const PACKAGES = {
  'libglib2.0-bin': program('gdbus'),
  systemd: program('busctl'),
  'python3-gi': () => succeeds(PYTHON, '-c', 'import gi'),
  'libsystemd-dev': () => succeeds('cc', '-E', '-include', 'systemd/sd-bus.h', '-xc', '/dev/null'),
  'dbus-broker': program('dbus-broker-launch'),
  'unicode-data': () => succeeds('test', '-f', '/usr/share/unicode/allkeys.txt'),
  'man-db': program('man'),
  ranger: program('ranger'),
  lf: program('lf'),
  vifm: program('vifm'),
  bsdutils: program('script'),
  tmux: program('tmux'),
  strace: program('strace'),
};

/** No package of Debian can supply these. */
const RIGHTS = {
  Trinity: program('tde-config'),
  "Trinity's Konqueror": () => program('starttde')() && program('konqueror')(),
  'Node 20, for ESLint': () => parseInt(process.versions.node) >= 20,
  'a second file system in /dev/shm': () =>
    existsSync('/dev/shm') && statSync('/dev/shm').dev !== statSync(tmpdir()).dev,
  root: () => process.getuid() === 0,
  'user namespaces': () => succeeds(...UNSHARE, 'mount', '-t', 'tmpfs', 'none', '/mnt'),
  FUSE: () => succeeds(...UNSHARE, 'sh', '-c', 'exec 3<>/dev/fuse'),
};

const known = new Map();

function isThere(name) {
  if (!known.has(name)) known.set(name, (PACKAGES[name] ?? RIGHTS[name] ?? isInstalled)(name));
  return known.get(name);
}

/** `needs('tmux')('a title', (t) => …)`, in the place of `test.serial`. */
export function needs(...names) {
  const missing = names.filter((name) => !isThere(name));
  const mustRun = process.env.REQUIRE_TOOLS && missing.some((name) => !(name in RIGHTS));
  if (missing.length === 0 || mustRun) return test.serial;
  return (title, body) => test.skip(`${title} (needs ${missing.join(', ')})`, body);
}
