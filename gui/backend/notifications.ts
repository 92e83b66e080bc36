// A desktop notification with one button, through org.freedesktop.Notifications.
import { defaultAddress } from '../../bus/address.js';
import { Connection } from '../../bus/connection.js';
import { HiddenFilesError } from '../../bus/errors.js';

const NAME = 'org.freedesktop.Notifications';
const SERVICE = { destination: NAME, path: '/org/freedesktop/Notifications', interface: NAME };
const CALL_TIMEOUT_MS = 3000;
/** GNOME keeps a notification in its list for good, and says nothing. */
const PATIENCE_MS = 10 * 60_000;
const ACTION = 'undo';

export interface Notification {
  readonly application: string;
  /** The name of its icon, and of its desktop entry. */
  readonly id: string;
  readonly summary: string;
  readonly body: string;
  readonly button: string;
}

/** Whether the user pressed the button. False at once where there is no such service. */
export async function notify({ application, id, summary, body, button }: Notification): Promise<boolean> {
  let bus: Connection | undefined;
  let timer: NodeJS.Timeout | undefined;
  try {
    const connection = (bus = await Connection.open(defaultAddress('session'), CALL_TIMEOUT_MS));
    const call = async (member: string, signature: string, ...args: unknown[]): Promise<unknown> =>
      (await connection.call({ ...SERVICE, member, signature }, args, CALL_TIMEOUT_MS)).body()[0];
    await connection.callBus('AddMatch', 's', `type='signal',sender='${NAME}',interface='${NAME}'`);
    // A body is markup, and a file's name is text.
    const text = body.replace(/[<>&]/g, (sign) => ({ '<': '&lt;', '>': '&gt;' })[sign] ?? '&amp;');
    const sent = call(
      'Notify',
      'susssasa{sv}i',
      application,
      0,
      id,
      summary,
      text,
      [ACTION, button],
      { 'desktop-entry': id },
      -1,
    );
    const isPressed = await new Promise<boolean>((resolve, reject) => {
      timer = setTimeout(resolve, PATIENCE_MS, false);
      sent.catch(reject);
      connection.on('lost', reject).on('signal', (signal) => {
        if (!['ActionInvoked', 'NotificationClosed'].includes(signal.header.member ?? '')) return;
        const [number, action] = signal.body();
        sent.then((own) => number === own && resolve(action === ACTION), reject);
      });
    });
    // Or its button would stay, and do nothing.
    await call('CloseNotification', 'u', await sent).catch(() => {});
    return isPressed;
  } catch (error) {
    if (error instanceof HiddenFilesError) return false;
    throw error;
  } finally {
    clearTimeout(timer);
    bus?.close();
  }
}
