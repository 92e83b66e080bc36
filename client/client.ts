import { EventEmitter } from 'node:events';
import { HiddenFilesError } from '../bus/errors.js';
import type { Explanation, Properties, SettingKey, SettingState } from '../bus/interface.js';
import { splitPaths } from '../bus/paths.js';
import { badArgument, expectString } from '../matcher/rules/arguments.js';
import { SpecError } from '../matcher/syntax/spec-error.js';
import { formatSpec, type MatchSpec } from '../matcher/syntax/spec.js';
import { isWellFormed } from '../matcher/unicode/text.js';
import { Batcher } from './batcher.js';
import { Coalescer } from './coalescer.js';
import type { ClientEvents } from './events.js';
import type { DaemonMatcher, FileItem } from './file-item.js';
import { ItemCache } from './item-cache.js';
import { Link, type ConnectOptions } from './link.js';
import { packPaths, toBytes, toPath, toPaths, type Path, type PathLike } from './paths.js';
import { Refresher } from './refresher.js';

type RulePair = readonly [options: string, pattern: string];

/**
 * Connects to the daemon, which the bus starts if it has been installed.
 *
 * @example
 * const client = await connect();
 * await client.isHidden('/home/me/.bashrc'); // true
 * await client.close();
 */
export async function connect(options: ConnectOptions = {}): Promise<Client> {
  const link = await Link.open(options);
  try {
    const [spec] = await link.call('getMatchSpecString');
    return new Client(link, spec);
  } catch (error) {
    link.close();
    throw error;
  }
}

/** Calls reject with a `HiddenFilesError`, or with a `TypeError` for an argument of the wrong type. */
export class Client extends EventEmitter<ClientEvents> {
  readonly #link: Link;
  readonly #batcher: Batcher<Path>;
  readonly #coalescer: Coalescer;
  readonly #cache: ItemCache;
  readonly #refresher: Refresher;

  /** @internal */
  constructor(link: Link, spec: string) {
    super();
    this.#link = link;
    this.#batcher = new Batcher(link, packPaths);
    this.#coalescer = new Coalescer(this.#batcher);
    this.#cache = new ItemCache(this.#batcher, this.#coalescer);
    this.#refresher = new Refresher(link, this.#cache, this, spec);
  }

  /** Pass it to `item.setHiddenFileMatcher` to give the item back to the daemon's rules. */
  get matcher(): DaemonMatcher {
    return this.#cache.matcher;
  }

  /** Calls made in one turn of the event loop travel as one message. */
  async isHidden(path: PathLike): Promise<boolean> {
    return (await this.#coalescer.ask(toPath(path))).hidden;
  }

  /** Any number of paths, all answered from one set of rules. */
  async areHidden(paths: readonly PathLike[]): Promise<boolean[]> {
    const { hidden } = await this.#batcher.ask(toPaths(paths));
    const answers = new Array<boolean>(hidden.length);
    for (let i = 0; i < hidden.length; i++) answers[i] = hidden[i] === 1;
    return answers;
  }

  /** NUL-terminated paths in; one byte for each out. */
  async areHiddenBytes(paths: Uint8Array): Promise<{ hidden: Buffer; generation: number }> {
    if (!(paths instanceof Uint8Array)) throw badArgument('the paths', 'a Buffer', paths);
    const { bytes, count, bounds } = splitPaths(Buffer.from(paths));
    const list = Array.from({ length: count }, (_, i) => bytes.subarray(bounds[2 * i], bounds[2 * i + 1]));
    const { hidden, generation } = await this.#batcher.ask(list);
    return { hidden, generation };
  }

  async item(path: PathLike): Promise<FileItem> {
    return this.#cache.one(toPath(path));
  }

  /** One round trip. Drop an item to be rid of it: there is nothing to release. */
  async items(paths: readonly PathLike[]): Promise<FileItem[]> {
    return this.#cache.many(toPaths(paths));
  }

  async explain(path: PathLike): Promise<Explanation> {
    return (await this.#link.call('explainBytes', toBytes(toPath(path))))[0] as Explanation;
  }

  async matchAny(text: string): Promise<boolean> {
    expectString('the text', text);
    return (await this.#link.call('matchAny', text))[0];
  }

  async matchAll(text: string): Promise<boolean> {
    expectString('the text', text);
    return (await this.#link.call('matchAll', text))[0];
  }

  async getMatchSpecString(): Promise<string> {
    return (await this.#link.call('getMatchSpecString'))[0];
  }

  async getMatchSpecs(): Promise<[options: string, pattern: string][]> {
    return (await this.#link.call('getMatchSpecs'))[0];
  }

  async setMatchSpecString(spec: string): Promise<void> {
    await this.#link.call('setMatchSpecString', storable('the spec', spec));
  }

  /** Takes the pairs that `getMatchSpecs` gives, or the list of a `StringMatcher`. */
  async setMatchSpecs(rules: readonly RulePair[] | readonly MatchSpec[]): Promise<void> {
    if (!Array.isArray(rules)) throw badArgument('the rules', 'an array', rules);
    if (!rules.every(Array.isArray)) return this.setMatchSpecString(specOf(rules as MatchSpec[]));
    await this.#link.call('setMatchSpecs', pairsOf('the rules', rules as unknown as RulePair[]));
  }

  async resetMatchSpecs(): Promise<void> {
    await this.#link.call('resetMatchSpecs');
  }

  async getSetting(key: SettingKey): Promise<SettingState> {
    return (await this.#link.call('getSetting', keyName(key)))[0] as SettingState;
  }

  async setSetting(key: SettingKey, value: string): Promise<void> {
    await this.#link.call('setSetting', keyName(key), storable('the value', value));
  }

  async resetSetting(key: SettingKey): Promise<void> {
    await this.#link.call('resetSetting', keyName(key));
  }

  async addRule(key: SettingKey, options: string, pattern: string): Promise<void> {
    await this.#link.call(
      'addRule',
      keyName(key),
      storable('the options', options),
      storable('the pattern', pattern),
    );
  }

  /** `index` counts from 0. */
  async removeRule(key: SettingKey, index: number): Promise<void> {
    if (index !== index >>> 0) throw badArgument('the index', 'a whole number from 0', index);
    await this.#link.call('removeRule', keyName(key), index);
  }

  /** Removes rules and adds others, in one save. A rule is found by its options and pattern, and not by its place. */
  async changeRules(key: SettingKey, remove: readonly RulePair[], add: readonly RulePair[]): Promise<void> {
    await this.#link.call(
      'changeRules',
      keyName(key),
      pairsOf('the rules to remove', remove),
      pairsOf('the rules to add', add),
    );
  }

  /** Has the daemon read its files now, and gives the generation. */
  async reload(): Promise<number> {
    return (await this.#link.call('reload'))[0];
  }

  /** The daemon's D-Bus properties. */
  getProperties(): Promise<Properties> {
    return this.#link.properties();
  }

  /** Pending calls reject, items keep their answers, and nothing is left to keep the process alive. */
  close(): Promise<void> {
    this.#link.close();
    this.#refresher.stop();
    return Promise.resolve();
  }
}

function keyName(key: SettingKey): string {
  expectString('the key', key);
  return key;
}

/** The bus would carry such text only altered, and an altered rule must not be saved. */
function storable(name: string, text: string): string {
  expectString(name, text);
  if (isWellFormed(text) && !text.includes('\0')) return text;
  throw new HiddenFilesError('InvalidSpec', `${name} cannot be saved with a NUL or a lone surrogate in it`);
}

function pairsOf(name: string, rules: readonly RulePair[]): [string, string][] {
  if (!Array.isArray(rules) || !rules.every(Array.isArray))
    throw badArgument(name, 'an array of [options, pattern] pairs', rules);
  return (rules as unknown as RulePair[]).map(([options, pattern]) => [
    storable('the options', options),
    storable('a pattern', pattern),
  ]);
}

function specOf(rules: readonly MatchSpec[]): string {
  try {
    return formatSpec(rules);
  } catch (error) {
    throw error instanceof SpecError ? new HiddenFilesError('InvalidSpec', error.message) : error;
  }
}
