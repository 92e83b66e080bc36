import { readFileSync } from 'node:fs';

/** The second is for systems without systemd. In a container the first is often there, but empty. */
const FILES = ['/etc/machine-id', '/var/lib/dbus/machine-id'];

export function machineId(): string | undefined {
  for (const file of FILES) {
    try {
      const id = readFileSync(file, 'latin1').trim();
      if (/^[0-9a-f]{32}$/i.test(id)) return id;
    } catch {
      // The next may do.
    }
  }
  return undefined;
}
