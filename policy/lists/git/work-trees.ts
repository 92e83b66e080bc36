// git/ answers as `git check-ignore --no-index` does, without running git. This file finds the ignore files that
// count in a folder: each folder's chain is its parent's, with its own `.gitignore` in front. A folder costs a look
// for `.git` and `.gitignore` the first time, and a name one search in each file of the chain.
import { isAbsolute } from 'node:path';
import { home, type Environment } from '../../../config/locations.js';
import type { Dependency } from '../../../files/watching/dependency.js';
import { mounts } from '../../../files/watching/mounts.js';
import type { Entry, Place } from '../../../files/watching/path-tree.js';
import { ascii, bytesOf, childOf, lastNameOf, type RawPath } from '../../../files/raw-path.js';
import { LONGEST_NAME } from '../allowance.js';
import type { Finder } from '../folder-reader.js';
import type { FoundList, ListFile, ListFiles } from '../list-files.js';
import { rawPathOf, textOf } from '../../path-text.js';
import { NOTE } from '../../problems.js';
import { matchInSlices } from '../../time-slicing/in-slices.js';
import { EXCLUDES, GITIGNORE, type IgnoreFile } from './ignore-file.js';
import { IgnoredNames } from './ignored-names.js';
import { repositoryAt } from './repository.js';
import { isTrue, readUserConfig } from './user-config.js';

const [DOT_GITIGNORE, INFO_EXCLUDE] = ['.gitignore', 'info/exclude'].map(rawPathOf);

interface Chain {
  /** The strongest first. `base` is the folder that a file's patterns start from. */
  readonly links: readonly { readonly file: ListFile<IgnoreFile>; readonly base: RawPath }[];
  readonly remarks: readonly string[];
  /** The sum of the files' loads. Past `MOST_LOAD`, no further file is read. */
  readonly load: number;
  readonly work: number;
}

/** So one file at its limits leaves room for ordinary ones. */
const MOST_LOAD = 1.5;
/** For the sum of the files' work. Patterns for paths have the folder to go through as well as the name. */
const MOST_WORK = 2;
const EMPTY: Chain = { links: [], remarks: [], load: 0, work: 0 };
const unread = (remark: string): Chain => ({ ...EMPTY, remarks: [NOTE + remark], load: Infinity });

function affordableIn(folder: RawPath, chain: Chain): Chain {
  if (chain.work * (1 + folder.length / LONGEST_NAME) <= MOST_WORK) return chain;
  const remark = `${textOf(folder)}: git's ignore files were skipped, here and further down: they are too much work for so long a path`;
  return { ...EMPTY, remarks: [...chain.remarks, remark], load: Infinity };
}

const namesIn = (folder: RawPath, { links }: Chain, lists: readonly IgnoreFile[]): IgnoredNames =>
  new IgnoredNames(
    folder,
    links.map(({ file, base }, i) => ({ list: lists[i], file: file.path, base })),
  );

export function gitIgnoreFinder(files: ListFiles, env: Environment): Finder {
  const workTrees = new WorkTrees(files, env);
  return (user, folder) => workTrees.find(user, folder);
}

class WorkTrees {
  readonly #files: ListFiles;
  readonly #env: Environment;
  readonly #ceilings: readonly RawPath[];
  readonly #crossesMounts: boolean;

  constructor(files: ListFiles, env: Environment) {
    this.#files = files;
    this.#env = env;
    this.#ceilings = (env.GIT_CEILING_DIRECTORIES ?? '').split(':').filter(isAbsolute).map(rawPathOf);
    this.#crossesMounts = isTrue(env.GIT_DISCOVERY_ACROSS_FILESYSTEM);
  }

  /** Git goes by where a folder really is, and its patterns hold in one that does not exist too. */
  async find(user: Dependency, { entry, rest }: Place): Promise<FoundList | undefined> {
    let chain = await this.#chainIn(user, entry);
    if (!chain || chain.links.length + chain.remarks.length === 0 || rest.includes(ascii('..')))
      return undefined;
    let folder = entry.path;
    for (const name of rest) {
      if (await this.#ignoresFolder(chain, folder, name)) return undefined;
      folder = childOf(folder, name);
      chain = affordableIn(folder, chain);
    }
    return {
      files: chain.links.map(({ file }) => file),
      remarks: chain.remarks,
      // Where each file's patterns start, in the folder's path.
      setting: [folder, ...chain.links.map(({ base }) => base.length)],
      toList: (lists) => namesIn(folder, chain, lists as IgnoreFile[]),
    };
  }

  /** None outside a work tree, and none inside an ignored folder, which would otherwise look empty. */
  #chainIn(user: Dependency, folder: Entry): Promise<Chain | undefined> {
    return folder.derive(user, async (dependency) => {
      let chain =
        (await this.#chainAtTop(dependency, folder)) ?? (await this.#chainFromAbove(dependency, folder));
      if (chain && chain.load <= MOST_LOAD)
        chain = await this.#with(
          chain,
          await this.#files.open(dependency, folder, DOT_GITIGNORE, GITIGNORE),
          folder,
        );
      return chain && affordableIn(folder.path, chain);
    });
  }

  async #with(chain: Chain, file: ListFile<IgnoreFile> | undefined, base: Entry): Promise<Chain> {
    if (!file) return chain;
    const list = await this.#files.listIn(file);
    const saying = (remark: string): string[] => [...chain.remarks, remark];
    const load = chain.load + list.load;
    if (load <= MOST_LOAD && file.format === GITIGNORE && list.isOnlyStar)
      return {
        ...chain,
        load,
        remarks: saying(`${NOTE}${textOf(file.path)} counts as no list, as its only pattern is *`),
      };
    if (load <= MOST_LOAD)
      return {
        ...chain,
        links: [{ file, base: base.path }, ...chain.links],
        load,
        work: chain.work + list.work,
      };
    const reason = 'the ignore files of one folder are past their limit together';
    return {
      ...chain,
      remarks: saying(`${textOf(file.path)} was skipped, with any further down: ${reason}`),
      load,
    };
  }

  async #chainAtTop(dependency: Dependency, top: Entry): Promise<Chain | undefined> {
    const files = this.#files;
    const repository = await repositoryAt(files, dependency, top);
    if (!repository) return undefined;
    const place = `the work tree at ${textOf(top.path)} is not read`;
    if (await isAt(dependency, top, [rawPathOf(home(this.#env))]))
      return unread(`${place}, as it is the home folder`);
    const { excludes, isSafe } = await readUserConfig(
      { files, env: this.#env },
      dependency,
      top,
      repository.own.path,
    );
    if (!repository.isOurs && !isSafe)
      return unread(`${place}, as it is another user's, and git's safe.directory does not name it`);
    const weakest = await this.#with(
      EMPTY,
      excludes && (await files.open(dependency, top, excludes, EXCLUDES)),
      top,
    );
    return this.#with(weakest, await files.open(dependency, repository.common, INFO_EXCLUDE, EXCLUDES), top);
  }

  async #chainFromAbove(dependency: Dependency, { parent, path, status }: Entry): Promise<Chain | undefined> {
    // Above a network mount, a look for `.git` can set off an automounter.
    if (!parent || mounts.remoteMountOf(path) === path || mounts.isAutomounted(parent.path)) return undefined;
    if (status.device !== parent.status.device && !this.#crossesMounts) return undefined;
    if (this.#ceilings.length > 0 && (await isAt(dependency, parent, this.#ceilings))) return undefined;
    const chain = await this.#chainIn(dependency, parent);
    return chain && (await this.#ignoresFolder(chain, parent.path, lastNameOf(path))) ? undefined : chain;
  }

  async #ignoresFolder(chain: Chain, parent: RawPath, name: RawPath): Promise<boolean> {
    const names = namesIn(parent, chain, await this.#files.listsIn(chain.links.map(({ file }) => file)));
    let isIgnored = false;
    await matchInSlices(1, () => (isIgnored = names.has(bytesOf(name), 0, name.length, true)));
    return isIgnored;
  }
}

/** Whether one of the paths leads to this folder. */
async function isAt(user: Dependency, folder: Entry, paths: readonly RawPath[]): Promise<boolean> {
  for (const path of paths) {
    const { entry, rest } = await folder.follow(user, path);
    if (rest.length === 0 && entry.path === folder.path) return true;
  }
  return false;
}
