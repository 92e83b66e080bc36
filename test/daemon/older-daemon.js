// Stands in for a daemon that has run since before an upgrade: it lacks the newer methods and keys, and does
// not let go of its name.
import { Connection } from '../../dist/bus/connection.js';
import { HiddenFilesError, standardError } from '../../dist/bus/errors.js';
import { BUS_NAME } from '../../dist/bus/interface.js';
import { Server } from '../../dist/bus/server.js';
import { DEFAULT_SETTINGS } from '../../dist/config/settings.js';
import { HiddenFilesService } from '../../dist/policy/service.js';

const NEWER_METHODS = ['classify', 'explainAll', 'inspectFolder'];
const NEWER_KEYS = ['hiddenPlainFileSpec', 'shownPathSpec', 'readGitIgnore'];
const DO_NOT_QUEUE = 4;

const { env } = process;
const service = await HiddenFilesService.start({
  env,
  log: console,
  version: '0.1.0',
  settings: () => DEFAULT_SETTINGS,
});
const older =
  (member, handler) =>
  (...args) => {
    if (NEWER_METHODS.includes(member)) throw standardError('UnknownMethod', `no method ${member}`);
    if (NEWER_KEYS.includes(args[0])) throw new HiddenFilesError('InvalidArgs', 'expected one of five keys');
    return handler(...args);
  };
const connection = await Connection.open(env.DBUS_SESSION_BUS_ADDRESS, 30_000);
new Server(connection, {
  handlers: Object.fromEntries(
    Object.entries(service.handlers).map(([member, handler]) => [member, older(member, handler)]),
  ),
  properties: () => service.properties(),
  onFault: console.error,
});
await connection.callBus('RequestName', 'su', BUS_NAME, DO_NOT_QUEUE);
process.on('SIGTERM', () => process.exit(0));
console.error('ready on the session bus');
