// Runs the daemon on the session bus or, with none, on a private one that ends with it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defaultAddress } from '../bus/address.js';
import { Connection } from '../bus/connection.js';
import { BUS_NAME, INTERFACE, OBJECT_PATH } from '../bus/interface.js';
import { runDaemon } from '../daemon/main.js';
import { startPrivateBus } from './private-bus.js';

const PROBE_TIMEOUT_MS = 3000;

async function hasSessionBus(): Promise<boolean> {
  try {
    (await Connection.open(defaultAddress('session'), PROBE_TIMEOUT_MS)).close();
    return true;
  } catch (error) {
    console.error(`${(error as Error).message}; starting a private bus`);
    return false;
  }
}

async function usePrivateBus(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'tde-hidden-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  try {
    return (process.env.DBUS_SESSION_BUS_ADDRESS = (await startPrivateBus(folder)).address);
  } catch (error) {
    console.error((error as Error).message);
    return process.exit(1);
  }
}

const args = process.argv.slice(2);
const address = args.includes('--system') || (await hasSessionBus()) ? undefined : await usePrivateBus();
await runDaemon(args);
if (address) {
  console.log(`
The daemon is on a private bus, which Ctrl-C takes down again. In another terminal:

  export DBUS_SESSION_BUS_ADDRESS=${address}
  gdbus call --address ${address} --dest ${BUS_NAME} --object-path ${OBJECT_PATH} --method ${INTERFACE}.isHidden .bashrc
`);
}
