// Which folders are on mounts that may stop answering. Paths here are Latin-1 strings of their bytes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { followPath } from '../config/follow-path.js';

const REMOTE_TYPE = /^(fuse(?!blk)|nfs|cifs|smb|9p|ceph|afs|coda|davfs|lustre|autofs)/;
const REREAD_MS = 5000;

export class Mounts {
  /** Whether each mount point is remote. */
  #points = new Map<string, boolean>();
  #hasRemote = false;
  #readAt = -Infinity;

  /** The remote mount that the path lies on as written, if any. */
  remoteMountOf(folder: string): string | undefined {
    if (performance.now() - this.#readAt > REREAD_MS) this.#read();
    for (let point = folder; point !== ''; point = point.slice(0, point.lastIndexOf('/'))) {
      const isRemote = this.#points.get(point);
      if (isRemote !== undefined) return isRemote ? point : undefined;
    }
    // If the root stops answering, so does everything else.
    return undefined;
  }

  /** The remote mount that symbolic links lead the path onto, if any. That mount is not touched. */
  async remoteMountOnWayTo(path: Buffer): Promise<string | undefined> {
    let mount: string | undefined;
    if (this.#hasRemote)
      await followPath(path, (folder, name) => !(mount = this.remoteMountOf(join(folder, name))));
    return mount;
  }

  #read(): void {
    this.#readAt = performance.now();
    let table = '';
    try {
      // The kernel makes this file up, without asking any mount.
      table = readFileSync('/proc/self/mounts', 'latin1');
    } catch {
      // With no /proc, every folder passes for local.
    }
    const unescape = (field: string): string =>
      field.replace(/\\(\d{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));
    const rows = table.split('\n').map((row) => row.split(' '));
    this.#points = new Map(
      rows.map(([, point = '', type = '']) => [unescape(point), REMOTE_TYPE.test(type)]),
    );
    this.#hasRemote = [...this.#points.values()].includes(true);
  }
}
