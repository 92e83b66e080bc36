// policy/ gives the verdict on a path and its reason: the rules in force, the per-folder lists, and edits.
// This is its door: all that the interface offers, with no bus in sight. The daemon puts it on one, and
// the command calls it directly when there is no daemon.
import { EventEmitter } from 'node:events';
import type { Handlers, Properties, SignalEvents } from '../bus/interface.js';
import { checkPathLength } from '../bus/paths.js';
import { CascadeLoader } from '../config/cascade-loader.js';
import { CascadeReader } from '../config/cascade-reader.js';
import type { Cascade } from '../config/cascade.js';
import { ALL_KEYS, TDE_KEY } from '../config/keys.js';
import type { Environment } from '../config/locations.js';
import type { Settings } from '../config/settings.js';
import type { FileWatcher } from '../files/watching/file-watcher.js';
import type { FileAccess } from '../files/watching/mount-queues.js';
import { mounts } from '../files/watching/mounts.js';
import { bytesOf, type RawPath } from '../files/raw-path.js';
import type { Listing } from '../files/read-names.js';
import type { RuleSet } from '../matcher/rules/rule-set.js';
import { toPair } from '../matcher/syntax/spec.js';
import { printable } from '../matcher/unicode/text.js';
import { RuleWarnings } from './advice/warnings.js';
import { dotHiddenFinder } from './lists/dot-hidden/dot-hidden.js';
import { gitIgnoreFinder } from './lists/git/work-trees.js';
import { FolderLists } from './lists/folder-lists.js';
import { Neighbourhoods } from './lists/neighbours/neighbourhoods.js';
import type { Log } from './problems.js';
import { kindsOfList, queryHandlers } from './queries/handlers.js';
import { judge, ownershipsIn, type Judgement, type Ownership } from './queries/listings.js';
import { RuleEditor, toKey } from './rules/rule-editor.js';
import { RulesInForce, type Trial } from './rules/rules-in-force.js';
import { matchInSlices } from './time-slicing/in-slices.js';
import type { RuleSnapshot } from './rules/snapshot.js';

/** Any other caller is a part of this process. */
const isOnBus = (caller: string | undefined): caller is string => caller?.[0] === ':';

/** The bus, as far as the service has to know of it. */
export interface Callers {
  /** Calls back once that caller has left. */
  whenGone(caller: string, callback: () => void): unknown;
  signalTo<S extends keyof SignalEvents>(caller: string, signal: S, ...args: SignalEvents[S]): void;
}

export interface ServiceOptions {
  readonly env: Environment;
  readonly log: Log;
  readonly version: string;
  readonly settings: () => Settings;
  /** Without it, nothing is watched, and chokidar need not be loaded. */
  readonly Watcher?: typeof FileWatcher;
  /** The way to lists on a mount that may stop answering, if not the direct one. */
  readonly remote?: FileAccess;
  /** Serve all users: from the system's files alone, and with no per-folder lists. */
  readonly system?: boolean;
  /** Specs to use in the place of those in the files. If one is invalid, `start` throws a `SpecError`. */
  readonly trial?: Trial;
}

export class HiddenFilesService extends EventEmitter<
  SignalEvents & { read: []; classified: [folder: RawPath] }
> {
  readonly handlers: Handlers;
  readonly folderLists: FolderLists;
  /** Set it before the first call from a bus. */
  callers: Callers | undefined;
  readonly #options: ServiceOptions;
  #files: readonly string[] = [];
  readonly #inForce: RulesInForce;
  readonly #warnings: RuleWarnings;
  readonly #reader: CascadeReader;
  readonly #editor: RuleEditor;
  #neighbourhoods: Neighbourhoods | undefined;

  /** Resolves once the rules are loaded and, if asked for, watched. */
  static async start(options: ServiceOptions): Promise<HiddenFilesService> {
    const service = new HiddenFilesService(options);
    for (const [key, spec] of Object.entries(options.trial ?? {}))
      await service.#inForce.check(toKey(key, ALL_KEYS), spec);
    await (options.Watcher ? service.#reader.watch(options.Watcher) : service.#reader.readNow());
    return service;
  }

  private constructor(options: ServiceOptions) {
    super();
    const { env, log, settings, Watcher, system = false } = options;
    const loader = new CascadeLoader(env, system);
    this.#options = options;
    this.#inForce = new RulesInForce(env, log, !system);
    this.#warnings = new RuleWarnings(env, log, Watcher !== undefined);
    this.#reader = new CascadeReader({
      loader,
      debounceMs: () => settings().debounceMs,
      onRead: (cascade, pollingNotice) => this.#apply(cascade, pollingNotice),
    });
    this.#editor = new RuleEditor(loader, env, this.#inForce, () => this.#reader.readNow());
    this.folderLists = new FolderLists(
      (files, queues) => ({
        readDotHidden: dotHiddenFinder(files),
        readGitIgnore: gitIgnoreFinder(files, env, () => this.#snapshot.showsGitTracked),
        neighbours: (this.#neighbourhoods = new Neighbourhoods(queues)).finder,
      }),
      log,
      Watcher && {
        settings,
        onChange: (folder) => this.#askAgain(undefined, folder),
        whenGone: (caller, callback) => isOnBus(caller) && this.callers?.whenGone(caller, callback),
        askAgain: (caller, folder) => this.#askAgain(caller, folder),
      },
      options.remote,
    );
    this.handlers = Watcher ? noticingMounts(this.#makeHandlers()) : this.#makeHandlers();
  }

  properties(): Properties {
    if (this.#options.Watcher) mounts.check();
    const { file = '', locked } = this.#inForce.stateOf(TDE_KEY);
    return {
      Generation: this.#snapshot.generation,
      Source: file,
      Locked: locked,
      LastError: this.#inForce.errors.join('\n'),
      Warnings: [...this.#inForce.warnings, ...this.#warnings.all],
      Files: [...this.#files],
      Version: this.#options.version,
    };
  }

  get readsFolderLists(): boolean {
    return kindsOfList(this.#snapshot, this.#options.system).length > 0;
  }

  judge(listings: readonly Listing[]): Promise<Judgement> {
    return judge(this.#snapshot, this.folderLists, listings);
  }

  ownershipsIn(listing: Listing): Promise<Ownership[]> {
    return ownershipsIn(this.#snapshot, this.folderLists, listing);
  }

  /** One line on the rules in force. */
  summary(): string {
    const rules = this.#rules;
    const origin = this.#snapshot.origins[TDE_KEY];
    const source = origin ? printable(origin.file) : 'the default';
    return `${rules.rules.length} ${rules.rules.length === 1 ? 'rule' : 'rules'} from ${source}, generation ${this.#snapshot.generation}`;
  }

  /** Reads every file again, and renews every watch. */
  async reload(): Promise<number> {
    this.#neighbourhoods?.distrust();
    this.folderLists.renew();
    await this.#reader.renew();
    return this.#snapshot.generation;
  }

  /** Lets a save finish, so that it leaves no lock behind. */
  async close(): Promise<void> {
    await this.#editor.idle();
    await this.#reader.close();
    this.folderLists.close();
  }

  get #snapshot(): RuleSnapshot {
    return this.#inForce.snapshot;
  }

  get #rules(): RuleSet {
    return this.#snapshot.specs[TDE_KEY];
  }

  async #apply(cascade: Cascade, pollingNotice: string | undefined): Promise<void> {
    const prepared = await this.#inForce.prepare(cascade, this.#options.trial);
    await this.#warnings.prepare(prepared.settings);
    const showedGitTracked = this.#snapshot.showsGitTracked;
    const hasChanged = this.#inForce.apply(prepared, pollingNotice);
    this.#warnings.apply(prepared.settings);
    if (hasChanged) {
      this.folderLists.setKeys(kindsOfList(this.#snapshot, this.#options.system));
      this.#neighbourhoods?.forgetQuestions(this.#snapshot.beside !== undefined);
      if (showedGitTracked !== this.#snapshot.showsGitTracked) this.folderLists.renew();
      this.emit('patternsChanged', this.#rules.spec, this.#snapshot.generation);
    }
    this.#files = cascade.layers.map((layer) => layer.path);
    this.emit('read');
  }

  /** Tells one caller, or all, that the answers may have changed: about one folder, or about everything. */
  #askAgain(caller: string | undefined, folder: RawPath | undefined): void {
    const signal = folder === undefined ? 'patternsChanged' : 'directoryChanged';
    const text = folder === undefined ? this.#rules.spec : bytesOf(folder).toString();
    if (isOnBus(caller) && this.callers)
      this.callers.signalTo(caller, signal, text, this.#snapshot.generation);
    else this.emit(signal, text, this.#snapshot.generation);
  }

  async #match(how: 'matchAny' | 'matchAll', text: string): Promise<[boolean]> {
    checkPathLength(Buffer.byteLength(text));
    const rules = this.#rules;
    let matches = false;
    await matchInSlices(1, () => (matches = rules[how](text)));
    return [matches];
  }

  #makeHandlers(): Handlers {
    const editor = this.#editor;
    const done = async (saving: Promise<void>): Promise<[]> => saving.then(() => []);
    const { settings, log, system } = this.#options;
    return {
      ...queryHandlers({
        current: () => this.#snapshot,
        folderLists: this.folderLists,
        settings,
        log,
        system,
        onClassified: (folder) => this.emit('classified', folder),
      }),
      matchAny: (text) => this.#match('matchAny', text),
      matchAll: (text) => this.#match('matchAll', text),
      getMatchSpecString: () => [this.#rules.spec],
      getMatchSpecs: () => [this.#rules.list().map(toPair)],
      getSetting: (key) => [this.#inForce.stateOf(toKey(key, ALL_KEYS))],
      setMatchSpecString: (spec) => done(editor.set(TDE_KEY, spec)),
      setMatchSpecs: (pairs) => done(editor.setPairs(TDE_KEY, pairs)),
      resetMatchSpecs: () => done(editor.reset(TDE_KEY)),
      setSetting: (key, value) => done(editor.set(key, value)),
      resetSetting: (key) => done(editor.reset(key)),
      addRule: (key, options, pattern) => done(editor.add(key, options, pattern)),
      removeRule: (key, index) => done(editor.remove(key, index)),
      changeRules: (key, removed, added) => done(editor.change(key, removed, added)),
      reload: async () => [await this.reload()],
    };
  }
}

/** No event tells of a mount, and an idle daemon does not wake, so each call is an occasion to look. */
function noticingMounts(handlers: Handlers): Handlers {
  const all = Object.entries(handlers) as [string, (...args: unknown[]) => unknown][];
  const noticing = all.map(([member, handler]) => [
    member,
    (...args: unknown[]) => {
      mounts.check();
      return handler(...args);
    },
  ]);
  return Object.fromEntries(noticing) as Handlers;
}
