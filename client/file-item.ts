import { badArgument } from '../matcher/rules/arguments.js';
import type { StringMatcher } from '../matcher/rules/string-matcher.js';
import { nameOf, type Path } from './paths.js';

export type Visibility = 'auto' | 'hidden' | 'shown';

/** `client.matcher`: stands for the daemon's rules. It is good for `setHiddenFileMatcher` and nothing else. */
export interface DaemonMatcher {
  readonly isDaemon: true;
}

/** @internal */
export interface ItemKeeper {
  readonly matcher: DaemonMatcher;
  adoptClone(clone: FileItem, original: FileItem): void;
  reEvaluate(item: FileItem): Promise<void>;
}

/** A file whose hidden state is known at once and kept up to date, as TDE's `KFileItem` has it. */
export class FileItem {
  readonly #path: Path;
  readonly #keeper: ItemKeeper;
  #visibility: Visibility = 'auto';
  /** The daemon's answer. It is kept fresh under an own matcher too, so that going back needs no call. */
  #hidden = false;
  #stamp = 0;
  /** The answer that the program knows of; none until it has the item. */
  #told: boolean | undefined;
  /** `undefined` to follow the daemon. */
  #own: { readonly matcher: StringMatcher | null; spec?: string; hidden: boolean } | undefined;

  /** @internal */
  constructor(path: Path, keeper: ItemKeeper) {
    if (!keeper) throw new TypeError('items come from client.item() and client.items()');
    this.#path = path;
    this.#keeper = keeper;
  }

  /** As it was given; for a URL, its path. */
  get path(): string | Buffer {
    return this.#path;
  }

  /** The last component. A byte that is not UTF-8 appears as the lone surrogate U+DC00 + byte. */
  get name(): string {
    return nameOf(this.#path);
  }

  /** Anything but `'auto'` overrides the rules. */
  get visibility(): Visibility {
    return this.#visibility;
  }

  set visibility(visibility: Visibility) {
    if (!['auto', 'hidden', 'shown'].includes(visibility)) {
      throw badArgument('visibility', "'auto', 'hidden' or 'shown'", visibility);
    }
    this.#visibility = visibility;
  }

  /** From the cache: no call, no waiting. */
  isHidden(): boolean {
    if (this.#visibility !== 'auto') return this.#visibility === 'hidden';
    const own = this.#own;
    if (!own?.matcher) return !own && this.#hidden;
    // Looking for a change here, rather than listening for one, leaves the matcher no hold on the item.
    const spec = own.matcher.getMatchSpecString();
    if (spec !== own.spec) {
      const { name } = this;
      own.spec = spec;
      own.hidden = name !== '' && own.matcher.matchAny(name);
    }
    return own.hidden;
  }

  /** Follow this matcher from now on. `null` hides nothing, and `client.matcher` is the daemon again. */
  setHiddenFileMatcher(matcher: StringMatcher | DaemonMatcher | null = null): void {
    if (matcher === this.#keeper.matcher) this.#own = undefined;
    else if (matcher === null || isStringMatcher(matcher)) this.#own = { matcher, hidden: false };
    else
      throw badArgument(
        'the matcher',
        "a StringMatcher, null, or the matcher of this item's client",
        matcher,
      );
  }

  /** Asks again, and gives `isHidden()`. Changes of the rules need no such call. */
  reEvaluateHidden(): Promise<boolean> {
    const result = (this.#own ? Promise.resolve() : this.#keeper.reEvaluate(this)).then(() =>
      this.isHidden(),
    );
    // On a failure the item keeps its answer, so a caller that does not wait has nothing to handle.
    result.catch(() => {});
    return result;
  }

  /** An independent item with the same path, answer, override and matcher. */
  clone(): FileItem {
    const clone = new FileItem(this.#path, this.#keeper);
    clone.#visibility = this.#visibility;
    clone.#own = this.#own && { ...this.#own };
    clone.copyAnswer(this);
    clone.handOver();
    this.#keeper.adoptClone(clone, this);
    return clone;
  }

  /** @internal An answer to an earlier question never replaces one to a later. */
  setAnswer(hidden: boolean, stamp: number): void {
    if (stamp < this.#stamp) return;
    this.#hidden = hidden;
    this.#stamp = stamp;
  }

  /** @internal */
  copyAnswer(original: FileItem): void {
    this.setAnswer(original.#hidden, original.#stamp);
  }

  /** @internal The program gets the item now. */
  handOver(): this {
    this.#told = this.#hidden;
    return this;
  }

  /** @internal Whether the daemon's answers have flipped `isHidden()` since the program was last told. */
  takeFlip(): boolean {
    if (this.#told === undefined || this.#told === this.#hidden) return false;
    this.#told = this.#hidden;
    return this.#visibility === 'auto' && !this.#own;
  }
}

/** By shape: `instanceof` would load the whole matcher into every client. */
function isStringMatcher(value: unknown): value is StringMatcher {
  const matcher = value as Partial<StringMatcher>;
  return typeof matcher.matchAny === 'function' && typeof matcher.dispose === 'function';
}
