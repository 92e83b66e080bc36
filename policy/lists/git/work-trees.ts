// git/ answers as `git check-ignore` does, with `--no-index` unless tracked files are shown. It never runs git. This file finds the ignore files that
// count in a folder: each folder's chain is its parent's, with its own `.gitignore` in front. A folder costs a look
// for `.git` and `.gitignore` the first time, and a name one search in each file of the chain.
import { isAbsolute } from 'node:path';
import { home, type Environment } from '../../../config/locations.js';
import type { Dependency } from '../../../files/watching/dependency.js';
import { mounts } from '../../../files/watching/mounts.js';
import type { Entry, Place } from '../../../files/watching/path-tree.js';
import { ascii, bytesOf, childOf, lastNameOf, rawOf, type RawPath } from '../../../files/raw-path.js';
import { LONGEST_NAME } from '../allowance.js';
import type { Finder } from '../folder-reader.js';
import type { FoundList, ListFile, ListFiles } from '../list-files.js';
import { rawPathOf, textOf } from '../../path-text.js';
import type { Remark } from '../../problems.js';
import type { Cause, NameList } from '../../rules/snapshot.js';
import { matchInSlices } from '../../time-slicing/in-slices.js';
import { EXCLUDES, GITIGNORE, type IgnoreFile } from './ignore-file.js';
import { IgnoredNames } from './ignored-names.js';
import { repositoryAt } from './repository.js';
import { openIndex, trackedIn, type Index } from './tracked.js';
import { isTrue, readUserConfig } from './user-config.js';

const [DOT_GITIGNORE, INFO_EXCLUDE] = ['.gitignore', 'info/exclude'].map(rawPathOf);

interface Chain {
  /** The strongest first. `base` is the folder that a file's patterns start from. */
  readonly links: readonly { readonly file: ListFile<IgnoreFile>; readonly base: RawPath }[];
  readonly remarks: readonly Remark[];
  /** The sum of the files' loads. Past `MAX_LOAD`, no further file is read. */
  readonly load: number;
  readonly work: number;
  /** Only while tracked files are shown. */
  readonly index?: Index;
  /** The line that ignores this folder or one above it. Such a folder is in view only if it holds a tracked file. */
  readonly ignoredBy?: Cause;
}

/** Set so that one file at its limits leaves room for ordinary files. */
const MAX_LOAD = 1.5;
/** For the sum of the files' work. Patterns for paths have the folder to go through as well as the name. */
const MAX_WORK = 2;
const EMPTY: Chain = { links: [], remarks: [], load: 0, work: 0 };
const unread = (text: string): Chain => ({ ...EMPTY, remarks: [{ text, isNote: true }], load: Infinity });

function affordableIn(folder: RawPath, chain: Chain): Chain {
  if (chain.work * (1 + folder.length / LONGEST_NAME) <= MAX_WORK) return chain;
  const text = `${textOf(folder)}: git's ignore files were skipped, here and further down: they are too much work for so long a path`;
  return { ...EMPTY, remarks: [...chain.remarks, { text }], load: Infinity };
}

function namesIn(folder: RawPath, { links, ignoredBy }: Chain, lists: readonly IgnoreFile[]): NameList {
  if (ignoredBy)
    return {
      has: (bytes, start, end) => !/^\.\.?$/.test(bytes.toString('utf8', start, end)),
      causeOf: () => ignoredBy,
    };
  return new IgnoredNames(
    folder,
    links.map(({ file, base }, i) => ({ list: lists[i], file: file.path, base })),
  );
}

const without = (list: NameList, names: ReadonlySet<RawPath>): NameList => ({
  has: (bytes, start, end, isFolder) =>
    list.has(bytes, start, end, isFolder) && !names.has(rawOf(bytes, start, end)),
  causeOf: (name, isFolder) => list.causeOf(name, isFolder),
});

/** When the answer of `showsTracked` changes, all that was found has to be renewed. */
export function gitIgnoreFinder(files: ListFiles, env: Environment, showsTracked: () => boolean): Finder {
  const workTrees = new WorkTrees(files, env, showsTracked);
  return (user, folder) => workTrees.find(user, folder);
}

class WorkTrees {
  readonly #files: ListFiles;
  readonly #env: Environment;
  readonly #ceilings: readonly RawPath[];
  readonly #crossesMounts: boolean;
  readonly #showsTracked: () => boolean;

  constructor(files: ListFiles, env: Environment, showsTracked: () => boolean) {
    this.#showsTracked = showsTracked;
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
      chain = await this.#chainBelow(chain, folder, name);
      if (!chain) return undefined;
      folder = childOf(folder, name);
      chain = affordableIn(folder, chain);
    }
    const found = chain;
    const spared = found.index ? await this.#trackedAndIgnored(found, found.index, folder) : [];
    if (!spared) return undefined;
    return {
      files: found.links.map(({ file }) => file),
      remarks: found.remarks,
      // Where each file's patterns start, in the folder's path. The index itself is left out, as git rewrites it often.
      setting: [folder, ...found.links.map(({ base }) => base.length), ...spared],
      toList(lists) {
        const ignored = namesIn(folder, found, lists as IgnoreFile[]);
        return spared.length > 0 ? without(ignored, new Set(spared)) : ignored;
      },
    };
  }

  /** Nothing if the index does not say what is tracked there. */
  async #trackedAndIgnored(chain: Chain, index: Index, folder: RawPath): Promise<RawPath[] | undefined> {
    const tracked = await trackedIn(this.#files, index, folder);
    if (!tracked) return undefined;
    const ignored = await this.#namesIn(folder, chain);
    const spared = new Set<RawPath>();
    await matchInSlices(tracked.length, (from, to) => {
      for (const name of tracked.slice(from, to))
        if ([false, true].some((isFolder) => ignored.has(bytesOf(name), 0, name.length, isFolder)))
          spared.add(name);
    });
    return [...spared].sort();
  }

  /** None outside a work tree, and none inside an ignored folder, which would otherwise look empty. */
  #chainIn(user: Dependency, folder: Entry): Promise<Chain | undefined> {
    return folder.derive(user, async (dependency) => {
      let chain =
        (await this.#chainAtTop(dependency, folder)) ?? (await this.#chainFromAbove(dependency, folder));
      // Git reads no ignore file inside an ignored folder.
      if (chain && !chain.ignoredBy && chain.load <= MAX_LOAD)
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
    const saying = (text: string, isNote = false): Remark[] => [...chain.remarks, { text, isNote }];
    const load = chain.load + list.load;
    if (load <= MAX_LOAD && file.format === GITIGNORE && list.isOnlyStar)
      return {
        ...chain,
        load,
        remarks: saying(`${textOf(file.path)} counts as no list, as its only pattern is *`, true),
      };
    if (load <= MAX_LOAD)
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
    const index = this.#showsTracked() ? await openIndex(files, dependency, top, repository.own) : undefined;
    if (typeof index === 'string')
      return {
        ...EMPTY,
        remarks: [{ text: `nothing that git ignores is hidden in ${textOf(top.path)}, as ${index}` }],
        load: Infinity,
      };
    const weakest = await this.#with(
      { ...EMPTY, index },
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
    return chain && this.#chainBelow(chain, parent.path, lastNameOf(path));
  }

  /** The chain in a subfolder. None if that folder is hidden. */
  async #chainBelow(chain: Chain, parent: RawPath, name: RawPath): Promise<Chain | undefined> {
    const names = await this.#namesIn(parent, chain);
    let ignoredBy: Cause | undefined;
    await matchInSlices(1, () => {
      if (names.has(bytesOf(name), 0, name.length, true)) ignoredBy = names.causeOf(bytesOf(name), true);
    });
    if (!ignoredBy) return chain;
    const tracked = chain.index && (await trackedIn(this.#files, chain.index, childOf(parent, name)));
    return tracked?.length ? { ...chain, ignoredBy } : undefined;
  }

  async #namesIn(folder: RawPath, chain: Chain): Promise<NameList> {
    return namesIn(folder, chain, await this.#files.listsIn(chain.links.map(({ file }) => file)));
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
