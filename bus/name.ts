// The daemon's name on the bus: taking it, from another daemon if asked to, and losing it to the next.
import { readFile } from 'node:fs/promises';
import type { Connection } from './connection.js';
import type { Message } from './decode.js';
import { HiddenFilesError } from './errors.js';
import { BUS_DRIVER, BUS_NAME } from './interface.js';

const ALLOW_REPLACEMENT = 1;
const REPLACE_EXISTING = 2;
const DO_NOT_QUEUE = 4;
const PRIMARY_OWNER = 1;

const HANDOVER_MS = 10_000;
const DAEMON_COMMAND = /tde-hiddend|daemon\/bin\.cjs|scripts\/start\.cjs/;

const taken = (why: string): HiddenFilesError =>
  new HiddenFilesError('Failed', `the name ${BUS_NAME} is taken: ${why}`);

/** With `replace`, the name passes from the other daemon to us with no gap in which the bus could start a third. */
export async function takeName(connection: Connection, replace = false): Promise<void> {
  const acquired = told(connection, 'NameAcquired');
  const flags = ALLOW_REPLACEMENT | (replace ? REPLACE_EXISTING : DO_NOT_QUEUE);
  if ((await connection.callBus('RequestName', 'su', BUS_NAME, flags)).body()[0] === PRIMARY_OWNER) return;
  if (!replace) throw taken('another daemon is already running. To take its place, add --replace.');

  // A daemon of an older version does not let go of the name. We are next in line for it.
  const deadline = AbortSignal.timeout(HANDOVER_MS);
  await terminateDaemon(connection, BUS_NAME).catch((error: Error) => Promise.reject(taken(error.message)));
  await new Promise((resolve, reject) => {
    void acquired.then(resolve);
    deadline.onabort = () => reject(taken('the daemon that has it does not end'));
  });
}

export const whenNameIsLost = (connection: Connection): Promise<void> => told(connection, 'NameLost');

/** Sends SIGTERM to the process behind a name on the bus. Throws if that is not a daemon of ours. */
export async function terminateDaemon(connection: Connection, name: string): Promise<void> {
  const reply = await connection.callBus('GetConnectionUnixProcessID', 's', name).catch(() => undefined);
  const pid = Number(reply?.body()[0]);
  // In a container, the bus's number may be that of another process here.
  const command = await readFile(`/proc/${pid}/cmdline`, 'utf8').catch(() => '');
  if (command === '' || pid === process.pid) return;
  if (!DAEMON_COMMAND.test(command)) throw new Error(`process ${pid} has it, and is not our daemon`);
  try {
    process.kill(pid);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EPERM')
      throw new Error(`process ${pid} has it, and belongs to another user`, { cause: error });
  }
}

function told(connection: Connection, signal: 'NameAcquired' | 'NameLost'): Promise<void> {
  return new Promise((resolve) => {
    const listener = (message: Message): void => {
      const { sender, member } = message.header;
      if (sender !== BUS_DRIVER.destination || member !== signal || message.body()[0] !== BUS_NAME) return;
      connection.off('signal', listener);
      resolve();
    };
    connection.on('signal', listener);
  });
}
