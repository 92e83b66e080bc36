// The mount table: which paths are on mounts that may stop answering, and what has been mounted or
// unmounted. inotify reports no mount, and waiting on the table would take a thread, so it is read on demand.
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { fromFs, RAW_ENCODING, type RawPath } from '../raw-path.js';

/** In a virtual machine's shared folder, inotify hears nothing of what the host does. */
const REMOTE_TYPE =
  /^(fuse(?!blk)|nfs|cifs|smb|9p|ceph|afs|coda|davfs|lustre|virtiofs|vboxsf|vmhgfs|prl_fs|autofs)/;
const REREAD_MS = 250;

function readTable(): string {
  try {
    // The kernel makes this file up, without asking any mount.
    return readFileSync('/proc/self/mountinfo', RAW_ENCODING);
  } catch {
    // With no /proc, every folder passes for local.
    return '';
  }
}

const pointIn = (row: string): RawPath =>
  fromFs(
    row.split(' ')[4].replace(/\\(\d{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8))),
  );

const typeIn = (row: string): string => row.slice(row.indexOf(' - ') + 3).split(' ')[0];

class Mounts extends EventEmitter<{ change: [point: RawPath] }> {
  #table = '';
  #rows = new Set<string>();
  /** The type of the uppermost mount on each mount point. */
  #types = new Map<RawPath, string>();
  #hasRemote = false;
  #readAt = -Infinity;
  #timer: NodeJS.Timeout | undefined;

  /** Each mount and unmount before this call gives a `change`, at once or within a moment. */
  check(): void {
    if (this.#timer || this.readIfOld()) return;
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.#read();
    }, REREAD_MS).unref();
  }

  readIfOld(): boolean {
    const isOld = performance.now() - this.#readAt > REREAD_MS;
    if (isOld) this.#read();
    return isOld;
  }

  /** The remote mount that the path lies on as written, if any. */
  remoteMountOf(path: RawPath): RawPath | undefined {
    if (!this.#hasRemote) return undefined;
    for (let point = path; point.length > 0; point = point.slice(0, point.lastIndexOf('/'))) {
      const type = this.#types.get(point);
      if (type !== undefined) return REMOTE_TYPE.test(type) ? point : undefined;
    }
    // If the root stops answering, so does everything else.
    return undefined;
  }

  isMountPoint(path: RawPath): boolean {
    return this.#types.has(path);
  }

  /** Whether a look at the path would have something mounted. */
  isAutomounted(path: RawPath): boolean {
    const point = this.remoteMountOf(path);
    return point !== undefined && this.#types.get(point) === 'autofs';
  }

  #read(): void {
    this.#readAt = performance.now();
    const table = readTable();
    if (table === this.#table) return;
    const before = this.#rows;
    const now = new Set(table.split('\n').filter(Boolean));
    this.#table = table;
    this.#rows = now;
    this.#types = new Map([...now].map((row) => [pointIn(row), typeIn(row)]));
    this.#hasRemote = [...this.#types.values()].some((type) => REMOTE_TYPE.test(type));
    if (before.size === 0) return;
    for (const row of [...before, ...now])
      if (before.has(row) !== now.has(row)) this.emit('change', pointIn(row));
  }
}

export const mounts = new Mounts();
