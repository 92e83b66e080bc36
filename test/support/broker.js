// A private dbus-broker, in the place of a Desktop's dbus-daemon.
import { needs, UNSHARE } from './needs.js';

const POLICY =
  '<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>';

export const withBroker = (...more) => needs('dbus-broker', 'systemd', 'user namespaces', ...more);

export async function startBroker(desktop, { extra = '' } = {}) {
  const config = desktop.write('broker.conf', `<busconfig><type>session</type>${POLICY}${extra}</busconfig>`);
  const socket = desktop.path('bus');
  desktop.address = desktop.env.DBUS_SESSION_BUS_ADDRESS = `unix:path=${socket}`;
  // Its launcher insists on a journal, so it gets a socket of that name in a /run of its own.
  const script = `mount -t tmpfs none /run && mkdir -p /run/systemd/journal || exit
    systemd-socket-activate --datagram -l /run/systemd/journal/socket sh -c 'exec cat <&3 >/dev/null' &
    read -r _ && exec systemd-socket-activate -E DBUS_SESSION_BUS_ADDRESS -l "$0" dbus-broker-launch --scope user --config-file "$1"`;
  const broker = desktop.spawn(UNSHARE[0], [...UNSHARE.slice(1), 'sh', '-c', script, socket, config]);
  await broker.stderr.next(/Listening on .*journal/);
  broker.child.stdin.write('\n');
  await broker.stderr.next(/Listening on .*\/bus/);
  desktop.bus = { process: broker.child };
}

/** The same test on each bus. `body` gets the test, and a function that starts the bus for a Desktop. */
export function onBothBuses(title, body, ...more) {
  needs(...more)(`dbus-daemon: ${title}`, (t) => body(t, (desktop, options) => desktop.startBus(options)));
  withBroker(...more)(`dbus-broker: ${title}`, (t) => body(t, startBroker));
}
