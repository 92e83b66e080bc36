// Which folders are on mounts that may stop answering.
import { readFileSync } from 'node:fs';
import { followPath } from './follow-path.js';
import { fromFs, RAW_ENCODING, resolveRaw, type RawPath } from './raw-path.js';

const REMOTE_TYPE = /^(fuse(?!blk)|nfs|cifs|smb|9p|ceph|afs|coda|davfs|lustre|autofs)/;
const REREAD_MS = 5000;

export class Mounts {
  /** Whether each mount point is remote. */
  #points = new Map<RawPath, boolean>();
  #hasRemote = false;
  #readAt = -Infinity;

  /** The remote mount that the path lies on as written, if any. */
  remoteMountOf(folder: RawPath): RawPath | undefined {
    if (performance.now() - this.#readAt > REREAD_MS) this.#read();
    for (let point = folder; point.length > 0; point = point.slice(0, point.lastIndexOf('/'))) {
      const isRemote = this.#points.get(point);
      if (isRemote !== undefined) return isRemote ? point : undefined;
    }
    // If the root stops answering, so does everything else.
    return undefined;
  }

  /** The remote mount that symbolic links lead the path onto, if any. That mount is not touched. */
  async remoteMountOnWayTo(path: Buffer): Promise<RawPath | undefined> {
    let mount: RawPath | undefined;
    if (this.#hasRemote)
      await followPath(path, (folder, name) => !(mount = this.remoteMountOf(resolveRaw(folder, name))));
    return mount;
  }

  #read(): void {
    this.#readAt = performance.now();
    let table = '';
    try {
      // The kernel makes this file up, without asking any mount.
      table = readFileSync('/proc/self/mounts', RAW_ENCODING);
    } catch {
      // With no /proc, every folder passes for local.
    }
    const unescape = (field: string): string =>
      field.replace(/\\(\d{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));
    const rows = table.split('\n').map((row) => row.split(' '));
    this.#points = new Map(
      rows.map(([, point = '', type = '']) => [fromFs(unescape(point)), REMOTE_TYPE.test(type)]),
    );
    this.#hasRemote = [...this.#points.values()].includes(true);
  }
}
