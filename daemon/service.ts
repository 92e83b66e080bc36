// Everything that the interface offers, with no bus in sight. The daemon puts it on one; the command
// calls it directly when there is no daemon.
import { EventEmitter } from 'node:events';
import { HiddenFilesError } from '../bus/errors.js';
import {
  METHODS,
  type Handlers,
  type PathList,
  type Properties,
  type SignalEvents,
} from '../bus/interface.js';
import { checkBatchSize, checkPathCount, checkPathLength, onePath, PathListBuilder } from '../bus/paths.js';
import { CascadeReader } from '../config/cascade-reader.js';
import type { Cascade } from '../config/cascade.js';
import type { FileWatcher } from '../config/file-watcher.js';
import { ALL_KEYS } from '../config/keys.js';
import { cascadeLayers, type Environment, type Layer } from '../config/locations.js';
import type { Settings } from '../config/settings.js';
import type { RuleSet } from '../matcher/rule-set.js';
import { toPair } from '../matcher/spec.js';
import { decodeBytes, printable } from '../matcher/text.js';
import { DotHidden } from './dot-hidden.js';
import { Editor, toKey } from './editor.js';
import { explain, judge } from './judge.js';
import { VERSION } from './package-info.js';
import { Pins } from './pins.js';
import type { Policy } from './policy.js';
import type { Log } from './problems.js';
import { Rulebook } from './rulebook.js';
import { inSlices } from './slices.js';

const GLOBAL = 'globalHiddenFileSpec';
/** The unit of work in cutting a batch into paths. */
const SPLIT_BYTES = 1024;

export interface ServiceOptions {
  readonly env: Environment;
  readonly log: Log;
  readonly settings: () => Settings;
  /** Without it, nothing is watched, and chokidar need not be loaded. */
  readonly Watcher?: typeof FileWatcher;
  /** Serve all users: from the system's files alone, with no `.hidden`, and with no changes on request. */
  readonly system?: boolean;
  /** A spec to use in the place of globalHiddenFileSpec. If it is invalid, `start` throws a `SpecError`. */
  readonly trial?: string;
}

export class Service extends EventEmitter<SignalEvents & { read: [] }> {
  readonly handlers: Handlers;
  readonly #options: ServiceOptions;
  readonly #layers: readonly Layer[];
  readonly #rulebook: Rulebook;
  readonly #reader: CascadeReader;
  readonly #editor: Editor;
  readonly #dotHidden: DotHidden;
  readonly #pins = new Pins();

  /** Resolves once the rules are loaded and, if asked for, watched. */
  static async start(options: ServiceOptions): Promise<Service> {
    const service = new Service(options);
    if (options.trial !== undefined) service.#rulebook.check(GLOBAL, options.trial);
    await (options.Watcher ? service.#reader.watch(options.Watcher) : service.#reader.readNow());
    return service;
  }

  private constructor(options: ServiceOptions) {
    super();
    const { env, log, settings, Watcher, system = false } = options;
    const layers = (this.#layers = cascadeLayers(env, system));
    this.#options = options;
    this.#rulebook = new Rulebook(env, log, !system);
    this.#reader = new CascadeReader({
      layers,
      debounceMs: () => settings().debounceMs,
      onRead: (cascade, pollingNotice) => this.#apply(cascade, pollingNotice),
    });
    this.#editor = new Editor(layers, env, this.#rulebook, () => this.#reader.readNow());
    const onChange = (folder: string): void =>
      void this.emit('directoryChanged', folder, this.#policy.generation);
    this.#dotHidden = new DotHidden({ settings, log, onChange: Watcher && onChange });
    this.handlers = { ...this.#makeHandlers(), ...(system && refusals()) };
  }

  properties(): Properties {
    const { file = '', locked } = this.#rulebook.stateOf(GLOBAL);
    return {
      Generation: this.#policy.generation,
      Source: file,
      Locked: locked,
      LastError: this.#rulebook.errors.join('\n'),
      Warnings: [...this.#rulebook.warnings],
      Files: this.#layers.map((layer) => layer.path),
      Version: VERSION,
    };
  }

  /** One line on the rules in force. */
  summary(): string {
    const { rules, origin } = this.#policy.specs[GLOBAL];
    const source = origin ? printable(origin.file) : 'the default';
    return `${rules.rules.length} ${rules.rules.length === 1 ? 'rule' : 'rules'} from ${source}, generation ${this.#policy.generation}`;
  }

  async reload(): Promise<number> {
    await this.#reader.readNow();
    return this.#policy.generation;
  }

  /** Lets a save finish, so that it leaves no lock behind. */
  async close(): Promise<void> {
    await this.#editor.idle();
    await this.#reader.close();
    this.#dotHidden.close();
  }

  get #policy(): Policy {
    return this.#rulebook.policy;
  }

  get #rules(): RuleSet {
    return this.#policy.specs[GLOBAL].rules;
  }

  #apply(cascade: Cascade, pollingNotice: string | undefined): void {
    if (this.#rulebook.apply(cascade, pollingNotice, this.#options.trial)) {
      if (!this.#policy.readsDotHidden) this.#dotHidden.clear();
      this.emit('patternsChanged', this.#rules.spec, this.#policy.generation);
    }
    this.emit('read');
  }

  async #judge(paths: PathList, policy = this.#policy): Promise<[Buffer, number]> {
    const { maxBatchPaths, maxBatchBytes, logLevel } = this.#options.settings();
    const { bytes, count, bounds } = paths;
    checkPathCount(count, maxBatchPaths);
    if (bytes.length > maxBatchBytes) {
      let pathBytes = 0;
      for (let i = 0; i < count; i++) pathBytes += bounds[2 * i + 1] - bounds[2 * i];
      checkBatchSize(pathBytes, maxBatchBytes);
    }
    if (logLevel === 'debug') {
      this.#options.log.debug(
        `asked about ${count === 1 ? printable(decodeBytes(bytes, bounds[0], bounds[1])) : `${count} paths`}`,
      );
    }
    return [await judge(paths, policy, this.#dotHidden), policy.generation];
  }

  async #judgeBytes(bytes: Buffer, policy: Policy): Promise<[Buffer, number]> {
    checkBatchSize(bytes.length, this.#options.settings().maxBatchBytes);
    const list = new PathListBuilder();
    await inSlices(Math.ceil(bytes.length / SPLIT_BYTES), (_, to) => list.splitUpTo(bytes, to * SPLIT_BYTES));
    return this.#judge(list.finish(bytes), policy);
  }

  #makeHandlers(): Handlers {
    const editor = this.#editor;
    const done = async (saving: Promise<void>): Promise<[]> => saving.then(() => []);
    const checked = (text: string): string => {
      checkPathLength(Buffer.byteLength(text));
      return text;
    };
    const explainBytes: Handlers['explainBytes'] = async (bytes) => {
      const end = bytes.indexOf(0);
      return [await explain(end < 0 ? bytes : bytes.subarray(0, end), this.#policy, this.#dotHidden)];
    };
    return {
      isHidden: async (path) => [(await this.#judge(onePath(Buffer.from(path))))[0][0] === 1],
      areHidden: (paths) => this.#judge(paths),
      areHiddenBytes: (bytes) => this.#judgeBytes(bytes, this.#policy),
      areHiddenBytesAt: (bytes, wanted) => this.#judgeBytes(bytes, this.#pins.take(wanted, this.#policy)),
      explain: (path) => explainBytes(Buffer.from(path)),
      explainBytes,
      matchAny: (text) => [this.#rules.matchAny(checked(text))],
      matchAll: (text) => [this.#rules.matchAll(checked(text))],
      getMatchSpecString: () => [this.#rules.spec],
      getMatchSpecs: () => [this.#rules.list().map(toPair)],
      getSetting: (key) => [this.#rulebook.stateOf(toKey(key, ALL_KEYS))],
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

function refusals(): Partial<Handlers> {
  const refuse = (): never => {
    throw new HiddenFilesError(
      'AccessDenied',
      "the system daemon only answers; edit the system's kdeglobals instead",
    );
  };
  const changing = Object.entries(METHODS).filter(([, method]) => 'changes' in method);
  return Object.fromEntries(changing.map(([member]) => [member, refuse]));
}
