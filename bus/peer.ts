// What every connection owes any caller, even one that offers no object. Bus browsers wait for it.
import type { Message } from './decode.js';
import { standardError, type HiddenFilesError } from './errors.js';
import { BUS_DRIVER, INTROSPECTABLE_INTERFACE, PEER_INTERFACE } from './interface.js';
import { machineId } from './machine-id.js';
import type { Target } from './message.js';

const BUS_TIMEOUT_MS = 5000;

/** As much of one as is needed here. */
interface Connection {
  call(target: Target, body: readonly unknown[], timeoutMs: number): Promise<Message>;
  reply(call: Message, signature: string, body: readonly unknown[]): void;
  refuse(call: Message, error: HiddenFilesError): void;
}

/** In a sandbox that has neither file, the bus knows. */
export async function getMachineId(connection: Connection): Promise<[string]> {
  const target = { ...BUS_DRIVER, interface: PEER_INTERFACE, member: 'GetMachineId' };
  const id =
    machineId() ??
    (await connection.call(target, [], BUS_TIMEOUT_MS).then(
      (reply) => reply.body()[0],
      () => undefined,
    ));
  if (typeof id !== 'string') throw standardError('FileNotFound', 'this machine has no ID');
  return [id];
}

export async function answerAsPeer(connection: Connection, call: Message): Promise<void> {
  const { header } = call;
  const is = (name: string, member: string): boolean =>
    header.member === member && (header.interface ?? name) === name;
  try {
    if (is(PEER_INTERFACE, 'Ping')) connection.reply(call, '', []);
    else if (is(PEER_INTERFACE, 'GetMachineId')) connection.reply(call, 's', await getMachineId(connection));
    else if (is(INTROSPECTABLE_INTERFACE, 'Introspect')) connection.reply(call, 's', ['<node/>\n']);
    else throw standardError('UnknownObject', 'this connection offers no objects');
  } catch (error) {
    connection.refuse(call, error as HiddenFilesError);
  }
}
