// git/ answers as `git check-ignore --no-index` does, without running git. This file finds the ignore files that
// count in a folder: each folder's chain is its parent's, with its own `.gitignore` in front. A folder costs a look
// for `.git` and `.gitignore` the first time, and a name one search in each file of the chain.
import type { Environment } from '../../../config/locations.js';
import type { Dependency } from '../../../files/watching/dependency.js';
import { mounts } from '../../../files/watching/mounts.js';
import type { Entry, Place } from '../../../files/watching/path-tree.js';
import { ascii, bytesOf, childOf, lastNameOf, type RawPath } from '../../../files/raw-path.js';
import type { Finder } from '../folder-reader.js';
import type { FoundList, ListFile, ListFiles } from '../list-files.js';
import { rawPathOf } from '../../path-text.js';
import { matchInSlices } from '../../time-slicing/in-slices.js';
import { EXCLUDES, GITIGNORE, type IgnoreFile } from './ignore-file.js';
import { IgnoredNames } from './ignored-names.js';
import { repositoryAt } from './repository.js';
import { findUserExcludes } from './user-excludes.js';

const [DOT_GITIGNORE, INFO_EXCLUDE] = ['.gitignore', 'info/exclude'].map(rawPathOf);

/** The strongest first. `base` is the folder that a file's patterns start from. */
type Chain = readonly { readonly file: ListFile<IgnoreFile>; readonly base: RawPath }[];

const namesIn = (folder: RawPath, chain: Chain, lists: readonly IgnoreFile[]): IgnoredNames =>
  new IgnoredNames(
    folder,
    chain.map(({ file, base }, i) => ({ list: lists[i], file: file.path, base })),
  );

export function gitIgnoreFinder(files: ListFiles, env: Environment): Finder {
  const workTrees = new WorkTrees(files, env);
  return (user, folder) => workTrees.find(user, folder);
}

class WorkTrees {
  readonly #files: ListFiles;
  readonly #env: Environment;

  constructor(files: ListFiles, env: Environment) {
    this.#files = files;
    this.#env = env;
  }

  /** Git goes by where a folder really is, and its patterns hold in one that does not exist too. */
  async find(user: Dependency, { entry, rest }: Place): Promise<FoundList | undefined> {
    const chain = await this.#chainIn(user, entry);
    if (!chain?.length || rest.includes(ascii('..'))) return undefined;
    let folder = entry.path;
    for (const name of rest) {
      if (await this.#ignoresFolder(chain, folder, name)) return undefined;
      folder = childOf(folder, name);
    }
    return {
      files: chain.map(({ file }) => file),
      // Where each file's patterns start, in the folder's path.
      setting: [folder, ...chain.map(({ base }) => base.length)],
      toList: (lists) => namesIn(folder, chain, lists as IgnoreFile[]),
    };
  }

  /** None outside a work tree, and none inside an ignored folder, which would otherwise look empty. */
  #chainIn(user: Dependency, folder: Entry): Promise<Chain | undefined> {
    return folder.derive(user, async (dependency) => {
      const outer =
        (await this.#chainAtTop(dependency, folder)) ?? (await this.#chainFromAbove(dependency, folder));
      const own = outer && (await this.#files.open(dependency, folder, DOT_GITIGNORE, GITIGNORE));
      return own ? [{ file: own, base: folder.path }, ...outer] : outer;
    });
  }

  async #chainAtTop(dependency: Dependency, top: Entry): Promise<Chain | undefined> {
    const files = this.#files;
    const repository = await repositoryAt(files, dependency, top);
    if (!repository) return undefined;
    const usersPath = await findUserExcludes({ files, env: this.#env }, dependency, top, repository.own.path);
    const found = [
      await files.open(dependency, repository.common, INFO_EXCLUDE, EXCLUDES),
      usersPath && (await files.open(dependency, top, usersPath, EXCLUDES)),
    ];
    return found.flatMap((file) => (file ? { file, base: top.path } : []));
  }

  async #chainFromAbove(dependency: Dependency, { parent, path }: Entry): Promise<Chain | undefined> {
    // Above a network mount, a look for `.git` can set off an automounter.
    if (!parent || mounts.remoteMountOf(path) === path || mounts.isAutomounted(parent.path)) return undefined;
    const chain = await this.#chainIn(dependency, parent);
    return chain && (await this.#ignoresFolder(chain, parent.path, lastNameOf(path))) ? undefined : chain;
  }

  async #ignoresFolder(chain: Chain, parent: RawPath, name: RawPath): Promise<boolean> {
    const names = namesIn(parent, chain, await this.#files.listsIn(chain.map(({ file }) => file)));
    let isIgnored = false;
    await matchInSlices(1, () => (isIgnored = names.has(bytesOf(name), 0, name.length, true)));
    return isIgnored;
  }
}
