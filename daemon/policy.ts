// Whether a path is hidden, and why. It does no I/O and never changes; the daemon and the command share it.
import type { Explanation } from '../bus/interface.js';
import { nameEnd, nameStart, SLASH } from '../matcher/path.js';
import type { Origin } from '../config/cascade.js';
import type { SpecKey } from '../config/keys.js';
import type { RuleSet } from '../matcher/rule-set.js';
import { toPair } from '../matcher/spec.js';
import { decodeBytes } from '../matcher/text.js';
import type { HiddenList } from './hidden-list.js';

export interface PlacedRules {
  readonly rules: RuleSet;
  readonly origin: Origin | undefined;
}

export class Policy {
  readonly #global: RuleSet;
  // Unset when empty, so that TDE's rules alone cost one run of one DFA.
  readonly #shown: RuleSet | undefined;
  readonly #directories: RuleSet | undefined;
  readonly #paths: RuleSet | undefined;

  constructor(
    readonly generation: number,
    readonly specs: Readonly<Record<SpecKey, PlacedRules>>,
    readonly readsDotHidden: boolean,
  ) {
    const unlessEmpty = ({ rules }: PlacedRules): RuleSet | undefined =>
      rules.spec === '' ? undefined : rules;
    this.#global = specs.globalHiddenFileSpec.rules;
    this.#shown = unlessEmpty(specs.shownFileSpec);
    this.#directories = unlessEmpty(specs.hiddenDirectorySpec);
    this.#paths = unlessEmpty(specs.hiddenPathSpec);
  }

  /** `list` is the `.hidden` of the path's folder, if that counts. */
  hides(bytes: Buffer, start: number, end: number, list: HiddenList | undefined): boolean {
    const last = nameEnd(bytes, start, end);
    const name = nameStart(bytes, start, last);
    if (name === last) return false;
    const hidden =
      this.#global.matchAnyBytes(bytes, name, last) ||
      (last < end && this.#directories?.matchAnyBytes(bytes, name, last)) ||
      (bytes[start] === SLASH && this.#paths?.matchAnyBytes(bytes, start, last)) ||
      list?.has(bytes, name, last);
    return hidden === true && !this.#shown?.matchAnyBytes(bytes, name, last);
  }

  explain(path: Buffer, list: HiddenList | undefined): Explanation {
    const last = nameEnd(path, 0, path.length);
    const name = path.subarray(nameStart(path, 0, last), last);
    if (name.length === 0) return { hidden: false };
    const byRule = (key: SpecKey, text: Buffer): Explanation | undefined => {
      const { rules, origin } = this.specs[key];
      const rule = rules.firstHolding(decodeBytes(text));
      if (!rule) return undefined;
      const [options, pattern] = toPair(rule.spec);
      return { hidden: key !== 'shownFileSpec', key, index: rule.index, options, pattern, ...origin };
    };
    return (
      byRule('shownFileSpec', name) ||
      byRule('globalHiddenFileSpec', name) ||
      (last < path.length && byRule('hiddenDirectorySpec', name)) ||
      (path[0] === SLASH && byRule('hiddenPathSpec', path.subarray(0, last))) ||
      list?.explain(name) || { hidden: false }
    );
  }
}
