// Asks about paths as a user gives them: relative ones are resolved, and real folders count as folders.
import { readdir, stat } from 'node:fs/promises';
import type { Explanation } from '../bus/interface.js';
import { Batcher } from '../client/batcher.js';
import { bytesOf, childOf, fromFs, RAW_ENCODING, type RawPath } from '../files/raw-path.js';
import { reasonOf } from '../files/read-file.js';
import { shown } from './output.js';
import { absolute, pack } from './paths.js';
import type { ServiceHandle } from './service.js';

/** A bus allows only so many calls at once. */
const CALLS_AT_ONCE = 64;

const isFolder = (path: RawPath): Promise<boolean> =>
  stat(bytesOf(path)).then(
    (stats) => stats.isDirectory(),
    () => false,
  );

export class PathQueries {
  readonly #service: ServiceHandle;
  readonly #batcher: Batcher<RawPath>;
  /** Whether there are rules for folders, as of a generation. */
  #folderRules = { epoch: -1, generation: 0, exist: false };

  constructor(service: ServiceHandle) {
    this.#service = service;
    this.#batcher = new Batcher(service, pack);
  }

  /** One byte for each path: 1 if it is hidden. */
  async hidden(paths: readonly RawPath[]): Promise<Buffer> {
    return (await this.#ask(paths.map(absolute))).hidden;
  }

  async explain(paths: readonly RawPath[]): Promise<Explanation[]> {
    const { marked } = await this.#ask(paths.map(absolute));
    const explanations: Explanation[] = [];
    for (let from = 0; from < marked.length; from += CALLS_AT_ONCE) {
      const calls = marked
        .slice(from, from + CALLS_AT_ONCE)
        .map((path) => this.#service.call('explainBytes', bytesOf(path)));
      for (const [explanation] of await Promise.all(calls)) explanations.push(explanation as Explanation);
    }
    return explanations;
  }

  /** The entries of a folder, sorted. */
  async list(folder: RawPath): Promise<{ name: RawPath; path: RawPath; hidden: boolean }[]> {
    const listed = await readdir(bytesOf(folder), RAW_ENCODING).catch((error: unknown) => {
      throw new Error(`cannot list ${shown(folder)}: ${reasonOf(error)}`);
    });
    const names = listed.sort().map(fromFs);
    const prefix = absolute(folder).replace(/\/*$/, '/');
    const paths = names.map((name) => childOf(prefix, name));
    const hidden = await this.hidden(paths);
    return names.map((name, i) => ({ name, path: paths[i], hidden: hidden[i] === 1 }));
  }

  /** Looks at the disk only for a path that a rule would hide if it were a folder. */
  async #ask(paths: RawPath[]): Promise<{ hidden: Buffer; marked: RawPath[] }> {
    const { hidden, generation } = await this.#batcher.ask(paths);
    if (!(await this.#hasFolderRules(generation))) return { hidden, marked: paths };
    const asFolders = (await this.#batcher.ask(paths.map((path) => path.concat('/')))).hidden;
    for (let i = 0; i < paths.length; i++) {
      if (hidden[i] === 1 || asFolders[i] === 0 || !(await isFolder(paths[i]))) continue;
      hidden[i] = 1;
      paths[i] = paths[i].concat('/');
    }
    return { hidden, marked: paths };
  }

  async #hasFolderRules(generation: number): Promise<boolean> {
    const { epoch } = this.#service;
    if (generation !== this.#folderRules.generation || epoch !== this.#folderRules.epoch) {
      const [{ value }] = await this.#service.call('getSetting', 'hiddenDirectorySpec');
      this.#folderRules = { epoch, generation, exist: value !== '' };
    }
    return this.#folderRules.exist;
  }
}
