// policy/ gives the verdict on a path and its reason: the rules in force, the per-folder lists, and edits.
// This is its door: all that the interface offers, with no bus in sight. The daemon puts it on one, and
// the command calls it directly when there is no daemon.
import { EventEmitter } from 'node:events';
import type { Handlers, Out, PathList, Properties, SignalEvents } from '../bus/interface.js';
import { checkPathCount, checkPathLength, MAX_EXPLAINED_PATHS, onePath } from '../bus/paths.js';
import { CascadeReader } from '../config/cascade-reader.js';
import type { Cascade } from '../config/cascade.js';
import { ALL_KEYS } from '../config/keys.js';
import { cascadeLayers, type Environment, type Layer } from '../config/locations.js';
import type { Settings } from '../config/settings.js';
import type { FileWatcher } from '../files/file-watcher.js';
import { bytesOf } from '../files/raw-path.js';
import type { RuleSet } from '../matcher/rule-set.js';
import { toPair } from '../matcher/spec.js';
import { decodeBytes, printable } from '../matcher/text.js';
import { checkLimits, folderArgument, pathsBothWays, splitBatch, upToNul } from './batches.js';
import { FolderLists } from './folder-lists.js';
import { KeptSnapshots } from './kept-snapshots.js';
import type { Log } from './problems.js';
import { areHidden, classify, explainAll, explainEach, type Query } from './queries.js';
import { RuleEditor, toKey } from './rule-editor.js';
import { RulesInForce } from './rules-in-force.js';
import type { RuleSnapshot } from './snapshot.js';

const GLOBAL = 'globalHiddenFileSpec';

export interface ServiceOptions {
  readonly env: Environment;
  readonly log: Log;
  readonly version: string;
  readonly settings: () => Settings;
  /** Without it, nothing is watched, and chokidar need not be loaded. */
  readonly Watcher?: typeof FileWatcher;
  /** Serve all users: from the system's files alone, and with no per-folder lists. */
  readonly system?: boolean;
  /** A spec to use in the place of globalHiddenFileSpec. If it is invalid, `start` throws a `SpecError`. */
  readonly trial?: string;
}

export class HiddenFilesService extends EventEmitter<SignalEvents & { read: [] }> {
  readonly handlers: Handlers;
  readonly #options: ServiceOptions;
  readonly #layers: readonly Layer[];
  readonly #inForce: RulesInForce;
  readonly #reader: CascadeReader;
  readonly #editor: RuleEditor;
  readonly #folderLists: FolderLists;
  readonly #keptSnapshots = new KeptSnapshots();

  /** Resolves once the rules are loaded and, if asked for, watched. */
  static async start(options: ServiceOptions): Promise<HiddenFilesService> {
    const service = new HiddenFilesService(options);
    if (options.trial !== undefined) service.#inForce.check(GLOBAL, options.trial);
    await (options.Watcher ? service.#reader.watch(options.Watcher) : service.#reader.readNow());
    return service;
  }

  private constructor(options: ServiceOptions) {
    super();
    const { env, log, settings, Watcher, system = false } = options;
    const layers = (this.#layers = cascadeLayers(env, system));
    this.#options = options;
    this.#inForce = new RulesInForce(env, log, !system);
    this.#reader = new CascadeReader({
      layers,
      debounceMs: () => settings().debounceMs,
      onRead: (cascade, pollingNotice) => this.#apply(cascade, pollingNotice),
    });
    this.#editor = new RuleEditor(layers, env, this.#inForce, () => this.#reader.readNow());
    const onChange = (folder: string): void =>
      void this.emit('directoryChanged', folder, this.#snapshot.generation);
    this.#folderLists = new FolderLists({ settings, log, onChange: Watcher && onChange });
    this.handlers = this.#makeHandlers();
  }

  properties(): Properties {
    const { file = '', locked } = this.#inForce.stateOf(GLOBAL);
    return {
      Generation: this.#snapshot.generation,
      Source: file,
      Locked: locked,
      LastError: this.#inForce.errors.join('\n'),
      Warnings: [...this.#inForce.warnings],
      Files: this.#layers.map((layer) => layer.path),
      Version: this.#options.version,
    };
  }

  /** One line on the rules in force. */
  summary(): string {
    const { rules, origin } = this.#snapshot.specs[GLOBAL];
    const source = origin ? printable(origin.file) : 'the default';
    return `${rules.rules.length} ${rules.rules.length === 1 ? 'rule' : 'rules'} from ${source}, generation ${this.#snapshot.generation}`;
  }

  async reload(): Promise<number> {
    await this.#reader.readNow();
    return this.#snapshot.generation;
  }

  /** Lets a save finish, so that it leaves no lock behind. */
  async close(): Promise<void> {
    await this.#editor.idle();
    await this.#reader.close();
    this.#folderLists.close();
  }

  get #snapshot(): RuleSnapshot {
    return this.#inForce.snapshot;
  }

  get #rules(): RuleSet {
    return this.#snapshot.specs[GLOBAL].rules;
  }

  #apply(cascade: Cascade, pollingNotice: string | undefined): void {
    if (this.#inForce.apply(cascade, pollingNotice, this.#options.trial)) {
      if (this.#snapshot.switches.length === 0) this.#folderLists.clear();
      this.emit('patternsChanged', this.#rules.spec, this.#snapshot.generation);
    }
    this.emit('read');
  }

  #query(paths: PathList, snapshot: RuleSnapshot): Query {
    const { settings, log } = this.#options;
    if (settings().logLevel === 'debug') {
      const { bytes, count, bounds } = paths;
      log.debug(
        `asked about ${count === 1 ? printable(decodeBytes(bytes, bounds[0], bounds[1])) : `${count} paths`}`,
      );
    }
    return { paths, snapshot, readLists: (folders) => this.#folderLists.listsOf(folders) };
  }

  async #areHidden(paths: PathList, snapshot = this.#snapshot): Promise<[Buffer, number]> {
    checkLimits(paths, this.#options.settings());
    return [await areHidden(this.#query(paths, snapshot)), snapshot.generation];
  }

  async #areHiddenBytes(bytes: Buffer, snapshot: RuleSnapshot): Promise<[Buffer, number]> {
    return this.#areHidden(await splitBatch(bytes, this.#options.settings()), snapshot);
  }

  async #classify(folder: Buffer, names: Buffer): Promise<Out<'classify'>> {
    const [snapshot, settings] = [this.#snapshot, this.#options.settings()];
    const paths = await pathsBothWays(
      bytesOf(folderArgument(folder)),
      await splitBatch(names, settings),
      settings,
    );
    return [await classify(this.#query(paths, snapshot)), snapshot.generation];
  }

  async #explainAll(bytes: Buffer): Promise<Out<'explainAll'>> {
    const snapshot = this.#snapshot;
    const paths = await splitBatch(bytes, this.#options.settings());
    checkPathCount(paths.count, MAX_EXPLAINED_PATHS);
    return [...(await explainAll(this.#query(paths, snapshot))), snapshot.generation];
  }

  async #inspectFolder(folder: Buffer, batch: Buffer): Promise<Out<'inspectFolder'>> {
    const { bytes, count, bounds } = await splitBatch(batch, this.#options.settings());
    const [lists] = this.#options.system ? [] : await this.#folderLists.listsOf([folderArgument(folder)]);
    const list = lists?.readDotHidden;
    const lines = Array.from({ length: count }, (_, i) => {
      const name = bytes.subarray(bounds[2 * i], bounds[2 * i + 1]);
      return list?.has(name, 0, name.length, false) ? list.causeOf(name, false).line! : 0;
    });
    return [lines, ''];
  }

  #makeHandlers(): Handlers {
    const editor = this.#editor;
    const done = async (saving: Promise<void>): Promise<[]> => saving.then(() => []);
    const checked = (text: string): string => {
      checkPathLength(Buffer.byteLength(text));
      return text;
    };
    const explainBytes: Handlers['explainBytes'] = async (bytes) => [
      (await explainEach(this.#query(onePath(upToNul(bytes)), this.#snapshot)))[0],
    ];
    return {
      isHidden: async (path) => [(await this.#areHidden(onePath(Buffer.from(path))))[0][0] === 1],
      areHidden: (paths) => this.#areHidden(paths),
      areHiddenBytes: (bytes) => this.#areHiddenBytes(bytes, this.#snapshot),
      areHiddenBytesAt: (bytes, wanted) =>
        this.#areHiddenBytes(bytes, this.#keptSnapshots.take(wanted, this.#snapshot)),
      explain: (path) => explainBytes(Buffer.from(path)),
      explainBytes,
      classify: (folder, names) => this.#classify(folder, names),
      explainAll: (bytes) => this.#explainAll(bytes),
      inspectFolder: (folder, names) => this.#inspectFolder(folder, names),
      matchAny: (text) => [this.#rules.matchAny(checked(text))],
      matchAll: (text) => [this.#rules.matchAll(checked(text))],
      getMatchSpecString: () => [this.#rules.spec],
      getMatchSpecs: () => [this.#rules.list().map(toPair)],
      getSetting: (key) => [this.#inForce.stateOf(toKey(key, ALL_KEYS))],
      setMatchSpecString: (spec) => done(editor.set(GLOBAL, spec)),
      setMatchSpecs: (pairs) => done(editor.setPairs(GLOBAL, pairs)),
      resetMatchSpecs: () => done(editor.reset(GLOBAL)),
      setSetting: (key, value) => done(editor.set(key, value)),
      resetSetting: (key) => done(editor.reset(key)),
      addRule: (key, options, pattern) => done(editor.add(key, options, pattern)),
      removeRule: (key, index) => done(editor.remove(key, index)),
      reload: async () => [await this.reload()],
    };
  }
}
