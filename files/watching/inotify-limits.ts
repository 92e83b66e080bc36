import { readFileSync } from 'node:fs';

function limit(path: string): number {
  try {
    const value = Number.parseInt(readFileSync(`/proc/sys/${path}`, 'ascii'));
    return Number.isNaN(value) ? Infinity : value;
  } catch {
    return Infinity;
  }
}

/** For all programs of this user together. A user namespace has a limit of its own. */
export const mostWatches = (): number =>
  Math.min(limit('fs/inotify/max_user_watches'), limit('user/max_inotify_watches'));

/** Past so many unread events, the kernel drops the later ones. */
export const mostQueuedEvents = (): number => limit('fs/inotify/max_queued_events');
