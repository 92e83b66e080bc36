// Tells whether a folder is the top of a work tree, and where that repository keeps its files.
import type { Dependency } from '../../../files/watching/dependency.js';
import type { Entry } from '../../../files/watching/path-tree.js';
import { rawOf, type RawPath } from '../../../files/raw-path.js';
import type { ListFiles, ListFormat, ParsedList } from '../list-files.js';
import { rawPathOf } from '../../path-text.js';

const [DOT_GIT, COMMONDIR, HEAD, OBJECTS, REFS, GITDIR] = [
  '.git',
  'commondir',
  'HEAD',
  'objects',
  'refs',
  'gitdir: ',
].map(rawPathOf);
const LONGEST_POINTER = 8192;

/** A file that holds one path. */
const POINTER: ListFormat<ParsedList & { readonly line: RawPath }> = {
  name: '.git',
  mostBytes: LONGEST_POINTER,
  parse(bytes) {
    const line = rawOf(bytes).replace(/[\r\n\0][^]*/, '');
    return Promise.resolve({ line, bytes: line.length });
  },
};

export interface Repository {
  /** Whether the work tree, `.git` and what that leads to belong to this user. */
  readonly isOurs: boolean;
  /** `.git`, or where that leads. */
  readonly own: Entry;
  /** The folder that linked work trees share, which holds `info/exclude`. */
  readonly common: Entry;
}

export async function repositoryAt(
  files: ListFiles,
  user: Dependency,
  top: Entry,
): Promise<Repository | undefined> {
  const find = async (from: Entry, path: RawPath, kind: string): Promise<Entry | undefined> => {
    const { entry, rest } = await from.follow(user, path);
    return rest.length === 0 && entry.status.kind === kind ? entry : undefined;
  };
  const lineOf = async (folder: Entry, name: RawPath): Promise<RawPath | undefined> => {
    const file = await files.open(user, folder, name, POINTER);
    return file && (await files.listIn(file)).line;
  };

  const hasValidHead = async (folder: Entry): Promise<boolean> => {
    const { target } = (await folder.follow(user, HEAD, false)).entry.status;
    if (target !== undefined) return target.search(/^refs\//) === 0;
    return (await lineOf(folder, HEAD))?.search(/^(ref:\s*refs\/|[\da-f]{40})/i) === 0;
  };

  const { entry, rest } = await top.follow(user, DOT_GIT);
  if (rest.length > 0) return undefined;
  const pointer = entry.status.kind === 'file' ? await lineOf(top, DOT_GIT) : undefined;
  const own = pointer?.startsWith(GITDIR) ? await find(top, pointer.slice(GITDIR.length), 'folder') : entry;
  if (own?.status.kind !== 'folder') return undefined;

  const shared = await lineOf(own, COMMONDIR);
  const common = shared === undefined ? own : await find(own, shared, 'folder');
  const isWhole =
    common &&
    (await hasValidHead(own)) &&
    (await find(common, OBJECTS, 'folder')) &&
    (await find(common, REFS, 'folder'));
  const isOurs = [top, entry, own].every(({ status }) => status.owner === process.getuid!());
  return isWhole ? { isOurs, own, common } : undefined;
}
