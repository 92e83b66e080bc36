// policy/git/ answers as `git check-ignore --no-index` does, without running git.
// This finds the ignore files that count in a folder.
import type { Environment } from '../../config/locations.js';
import type { Fact } from '../../files/fact.js';
import { mounts } from '../../files/mounts.js';
import type { Entry, Place } from '../../files/path-tree.js';
import { ascii, bytesOf, childOf, lastNameOf, type RawPath } from '../../files/raw-path.js';
import type { FoundList, ListFile, ListFiles } from '../list-files.js';
import { rawPathOf } from '../path-text.js';
import { matchInSlices } from '../slices.js';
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

export class WorkTrees {
  readonly #files: ListFiles;
  readonly #env: Environment;

  constructor(files: ListFiles, env: Environment) {
    this.#files = files;
    this.#env = env;
  }

  /** Git goes by where a folder really is, and its patterns hold in one that does not exist too. */
  async find(user: Fact, { entry, rest }: Place): Promise<FoundList | undefined> {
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
  #chainIn(user: Fact, folder: Entry): Promise<Chain | undefined> {
    return folder.derive(user, async (fact) => {
      const outer = (await this.#chainAtTop(fact, folder)) ?? (await this.#chainFromAbove(fact, folder));
      const own = outer && (await this.#files.open(fact, folder, DOT_GITIGNORE, GITIGNORE));
      return own ? [{ file: own, base: folder.path }, ...outer] : outer;
    });
  }

  async #chainAtTop(fact: Fact, top: Entry): Promise<Chain | undefined> {
    const files = this.#files;
    const repository = await repositoryAt(files, fact, top);
    if (!repository) return undefined;
    const usersPath = await findUserExcludes({ files, env: this.#env }, fact, top, repository.own.path);
    const found = [
      await files.open(fact, repository.common, INFO_EXCLUDE, EXCLUDES),
      usersPath && (await files.open(fact, top, usersPath, EXCLUDES)),
    ];
    return found.flatMap((file) => (file ? { file, base: top.path } : []));
  }

  async #chainFromAbove(fact: Fact, { parent, path }: Entry): Promise<Chain | undefined> {
    // Above a network mount, a look for `.git` can set off an automounter.
    if (!parent || mounts.remoteMountOf(path) === path || mounts.isAutomounted(parent.path)) return undefined;
    const chain = await this.#chainIn(fact, parent);
    return chain && (await this.#ignoresFolder(chain, parent.path, lastNameOf(path))) ? undefined : chain;
  }

  async #ignoresFolder(chain: Chain, parent: RawPath, name: RawPath): Promise<boolean> {
    const names = namesIn(parent, chain, await this.#files.listsIn(chain.map(({ file }) => file)));
    let isIgnored = false;
    await matchInSlices(1, () => (isIgnored = names.has(bytesOf(name), 0, name.length, true)));
    return isIgnored;
  }
}
