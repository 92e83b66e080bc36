// paths/ takes paths as a user gives them, with links, relative or as addresses. This file asks about them: relative ones are
// resolved, and real folders count as folders. It looks at the disk only where that changes the verdict.
import { lstatSync, statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { hasCode } from '../../bus/errors.js';
import type { Explanation } from '../../bus/interface.js';
import { MAX_EXPLAINED_PATHS } from '../../bus/paths.js';
import { Batcher } from '../../client/batcher.js';
import { KEYS, SPEC_KEYS, type Key } from '../../config/keys.js';
import {
  ascii,
  bytesOf,
  childOf,
  fromFs,
  lastNameOf,
  parentOf,
  RAW_ENCODING,
  ROOT,
  type RawPath,
} from '../../files/raw-path.js';
import { reasonOf } from '../../files/read-file.js';
import { fromReason, ruleIn } from '../../policy/model/reasons.js';
import { textOf } from '../../policy/path-text.js';
import { HIDDEN } from '../../policy/rules/order.js';
import { Refusal } from '../refusal.js';
import { absolute, linkedWorkingFolder, pack } from './paths.js';
import type { Service } from '../service.js';

/** For fewer paths, asking about each as a folder too is quicker than finding out whether that matters. */
const FEW = 100;
const KEYS_THAT_KNOW_FOLDERS: readonly Key[] = [
  ...SPEC_KEYS.filter((key) => KEYS[key].files !== 'any'),
  'moreRules',
  'ruleSets',
  'readGitIgnore',
];

type Kind = 'folder' | 'link to a folder' | 'other';

const unmarked = (path: RawPath): RawPath => (path.endsWith('/') ? path.replace(/(?<=[^/])\/+$/, '') : path);

/** The command has nothing else to do meanwhile, and waiting for a thread takes ten times as long. */
function kindOf(path: RawPath): Kind {
  try {
    // With its slash, a link would be followed.
    const bytes = bytesOf(unmarked(path));
    const stats = lstatSync(bytes, { throwIfNoEntry: false });
    if (stats?.isSymbolicLink() && statSync(bytes).isDirectory()) return 'link to a folder';
    if (stats?.isDirectory()) return 'folder';
  } catch {
    // It is what its spelling says.
  }
  return path.endsWith('/') ? 'folder' : 'other';
}

/** Calls `ask` for the items in turn, in parts that the daemon takes; once, if there are none. */
export async function inParts<T>(
  items: readonly T[],
  ask: (part: readonly T[]) => Promise<void>,
): Promise<void> {
  let from = 0;
  let most = MAX_EXPLAINED_PATHS;
  do {
    const part = items.slice(from, from + most);
    try {
      await ask(part);
      from += part.length;
    } catch (error) {
      if (!hasCode(error, 'LimitsExceeded') || part.length < 2) throw error;
      most = Math.ceil(part.length / 2);
    }
  } while (from < items.length);
}

const isSame = (a: Explanation, b: Explanation): boolean =>
  a === b || (a.key === b.key && a.index === b.index && a.file === b.file && a.set === b.set);

const asFolder = (path: RawPath): RawPath => (path.length === 0 ? path : path.concat('/'));

/** The working folder's other spelling, if some of the paths start from it. */
const linkFor = (paths: readonly RawPath[]): RawPath | undefined =>
  paths.some((path) => path[0] !== '/') ? linkedWorkingFolder() : undefined;

export class PathQueries {
  readonly #service: Service;
  readonly #batcher: Batcher<RawPath>;
  /** Whether a folder can get another verdict than a file, as of a generation. */
  #kinds = { epoch: -1, generation: 0, matter: false };

  constructor(service: Service) {
    this.#service = service;
    this.#batcher = new Batcher(service, pack);
  }

  /** One byte for each path: 1 if it is hidden. */
  async hidden(paths: readonly RawPath[], { parents = false } = {}): Promise<Buffer> {
    if (parents) return this.#hiddenWithParents(paths);
    const unsure = new Set<number>();
    const hidden = await this.#hidden(
      paths.map((path) => absolute(path)),
      unsure,
    );
    const link = linkFor(paths);
    if (link) {
      const linked = await this.#hidden(
        paths.map((path) => absolute(path, link)),
        unsure,
      );
      for (let i = 0; i < paths.length; i++) if (linked[i] !== hidden[i]) unsure.add(i);
    }
    const indices = [...unsure];
    (await this.explain(indices.map((i) => paths[i]))).forEach(
      (why, n) => (hidden[indices[n]] = Number(why.hidden)),
    );
    return hidden;
  }

  /** A path is also hidden by each folder that it names. `.` and `..` are not judged. */
  async #hiddenWithParents(paths: readonly RawPath[]): Promise<Buffer> {
    const asked = [...paths];
    const parents = new Array<number>(paths.length);
    const folders = new Map<RawPath, number>();
    for (let i = 0; i < asked.length; i++) {
      const path = asked[i];
      let end = path.length;
      while (path[end - 1] === '/') end--;
      const start = end === 0 ? 0 : path.lastIndexOf('/', end - 1) + 1;
      if (end - start <= 2 && path[start] === '.' && path[end - 1] === '.') asked[i] = ascii('');
      const folder = path.slice(0, start);
      if (start > 0 && !folders.has(folder)) folders.set(folder, asked.push(folder) - 1);
      parents[i] = folders.get(folder) ?? -1;
    }
    const hidden = await this.hidden(asked);
    for (let i = 0; i < paths.length; i++)
      for (let above = parents[i]; above >= 0 && hidden[i] === 0; above = parents[above])
        hidden[i] = hidden[above];
    return hidden.subarray(0, paths.length);
  }

  /** Paths that are explained alike may share one object. */
  async explain(paths: readonly RawPath[]): Promise<Explanation[]> {
    if (paths.length === 0) return [];
    const real = await this.#explain(paths.map((path) => absolute(path)));
    const link = linkFor(paths);
    if (!link) return real;
    // A path rule holds for either spelling. Lists belong to the real folder, as they do for git.
    return (await this.#explain(paths.map((path) => absolute(path, link)))).map((linked, i) => {
      const isOverruled = real[i].key !== undefined && !real[i].hidden;
      const hasPlace = (ruleIn(linked)?.place ?? 'everywhere') !== 'everywhere';
      return hasPlace && (!linked.hidden || !isOverruled) ? linked : real[i];
    });
  }

  /** The entries of a folder, sorted. */
  async entriesOf(folder: RawPath): Promise<{ names: RawPath[]; paths: RawPath[] }> {
    const listed = await readdir(bytesOf(folder), RAW_ENCODING).catch((error: unknown) => {
      throw new Refusal({ kind: 'cannot list', path: textOf(folder), problem: reasonOf(error) });
    });
    const names = listed.sort().map(fromFs);
    const prefix = linkFor([folder]) ? folder : absolute(folder);
    return { names, paths: names.map((name) => childOf(prefix, name)) };
  }

  async list(folder: RawPath): Promise<{ name: RawPath; hidden: boolean }[]> {
    const { names, paths } = await this.entriesOf(folder);
    const hidden = await this.hidden(paths);
    return names.map((name, i) => ({ name, hidden: hidden[i] === 1 }));
  }

  /** Looks at the disk only for a path whose verdict would be another if it were a folder. */
  async #hidden(paths: readonly RawPath[], unsure: Set<number>): Promise<Buffer> {
    const count = paths.length;
    if (count >= FEW && !this.#kinds.matter) {
      const { hidden, generation } = await this.#batcher.ask(paths.map(unmarked));
      if (!(await this.#kindsMatter(generation))) return hidden;
    }
    const verdicts = await this.#classify(paths);
    for (let i = 0; i < count; i++) {
      const ifFile = (verdicts[i] & 3) === HIDDEN;
      const ifFolder = ((verdicts[i] >> 2) & 3) === HIDDEN;
      const kind = ifFile === ifFolder ? 'other' : kindOf(paths[i]);
      verdicts[i] = Number(kind === 'folder' ? ifFolder : ifFile);
      if (kind === 'link to a folder') unsure.add(i);
    }
    return verdicts;
  }

  /** Sends each path once, as a name from the root. */
  async #classify(paths: readonly RawPath[]): Promise<Buffer> {
    const parts: Buffer[] = [];
    await inParts(paths, async (part) => {
      const names = pack(part.map((path) => unmarked(path).slice(1)));
      parts.push((await this.#service.call('classify', bytesOf(ROOT), names))[0]);
    });
    return Buffer.concat(parts);
  }

  async #explain(paths: readonly RawPath[]): Promise<Explanation[]> {
    const [ifFile, generation] = await this.#explainAll(paths.map(unmarked));
    if (!(await this.#kindsMatter(generation))) return ifFile;
    const [ifFolder] = await this.#explainAll(paths.map(asFolder));
    const explanations: Explanation[] = [];
    for (const [i, path] of paths.entries()) {
      const kind = isSame(ifFolder[i], ifFile[i]) ? 'other' : kindOf(path);
      if (kind === 'link to a folder')
        explanations[i] = await this.#explainLink(unmarked(path), ifFile[i], ifFolder[i]);
      else explanations[i] = kind === 'folder' ? ifFolder[i] : ifFile[i];
    }
    return explanations;
  }

  /** A file manager shows a link to a folder as a folder, but to git it is a file. */
  async #explainLink(path: RawPath, ifFile: Explanation, ifFolder: Explanation): Promise<Explanation> {
    if (ifFolder.key !== undefined && ifFolder.key !== 'readGitIgnore') return ifFolder;
    if (ruleIn(ifFile)?.files !== 'others') return ifFile;
    const [verdicts] = await this.#service.call(
      'classify',
      bytesOf(parentOf(path)),
      pack([lastNameOf(path)]),
    );
    return verdicts[0] >> 4 === 0 ? { hidden: false } : ifFolder.hidden ? ifFolder : ifFile;
  }

  async #explainAll(paths: readonly RawPath[]): Promise<[Explanation[], generation: number]> {
    const explanations: Explanation[] = [];
    let latest = 0;
    await inParts(paths, async (part) => {
      const [reasons, reasonOfPath, generation] = await this.#service.call('explainAll', pack(part));
      const known = reasons.map(fromReason);
      for (let i = 0; i < part.length; i++) explanations.push(known[reasonOfPath[i]]);
      latest = generation;
    });
    return [explanations, latest];
  }

  async #kindsMatter(generation: number): Promise<boolean> {
    const { epoch } = this.#service;
    if (generation !== this.#kinds.generation || epoch !== this.#kinds.epoch) {
      const states = await Promise.all(
        KEYS_THAT_KNOW_FOLDERS.map((key) => this.#service.call('getSetting', key)),
      );
      this.#kinds = {
        epoch,
        generation,
        matter: states.some(([{ value }]) => value !== '' && value !== 'false'),
      };
    }
    return this.#kinds.matter;
  }
}
