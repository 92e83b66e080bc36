// Looks at paths that a user or a rule has named, for a command. A mount that does not answer cannot hang it.
import type { RawPath } from '../raw-path.js';
import { listAtOnce, type Listing } from '../read-names.js';
import { Dependency } from './dependency.js';
import { MountQueues, StalledError, type FileAccess } from './mount-queues.js';
import { mounts } from './mounts.js';
import { PathTree } from './path-tree.js';

/** With `unknown`, the path may be there all the same. */
export type Found =
  | { readonly kind: 'folder' | 'other'; readonly realPath: RawPath }
  | { readonly kind: 'missing' }
  | { readonly kind: 'unknown'; readonly problem: string };

export class Disk {
  readonly #queues: MountQueues;

  constructor(remote?: FileAccess) {
    this.#queues = new MountQueues(remote);
  }

  /** What an absolute path leads to, through links. */
  async find(path: RawPath): Promise<Found> {
    const tree = new PathTree({ watches: false, queues: this.#queues, mayBlock: true });
    try {
      const { entry, rest, problem } = await tree.follow(new Dependency(performance.now()), path);
      if (rest.length > 0) return problem ? { kind: 'unknown', problem } : { kind: 'missing' };
      return { kind: entry.status.kind === 'folder' ? 'folder' : 'other', realPath: entry.path };
    } catch (error) {
      if (error instanceof StalledError) return { kind: 'unknown', problem: error.message };
      throw error;
    }
  }

  /** For a path with no links in it. */
  list(path: RawPath): Listing | Promise<Listing> {
    if (!mounts.remoteMountOf(path)) return listAtOnce(path);
    return this.#queues
      .run(path, (access) => access.list(path))
      .catch(({ message }: StalledError) => ({
        path,
        names: [],
        folders: [],
        problem: message,
        isCut: true,
      }));
  }
}
