// How kdeglobals spells a value.
import type { Environment } from './locations.js';

const UNESCAPED: Readonly<Record<string, string>> = { s: ' ', t: '\t', n: '\n', r: '\r', '\\': '\\' };
const ESCAPED = Object.fromEntries(
  Object.entries(UNESCAPED).map(([letter, character]) => [character, letter]),
);

/** Any other backslash stays, so a hand-typed `\.bak$` works. */
export function unescapeValue(value: string): string {
  return value.replace(/\\([stnr\\])/g, (_, letter: string) => UNESCAPED[letter]);
}

export function escapeValue(value: string): string {
  return value.replace(/[\t\n\r\\]|^ | $/g, (character) => `\\${ESCAPED[character]}`);
}

/**
 * For `key[$e]`. To TDE a `$` before anything but a name is a variable with no name, and goes.
 * `$(…)`, which TDE would run, stays as text.
 */
export function expandValue(value: string, env: Environment): string {
  return value.replace(
    /\$(?:\$|\{([^}]*)\}?|(?!\(|$)([\p{L}\p{N}_]*))/gu,
    (_, braced?: string, bare?: string) => {
      const name = braced ?? bare;
      if (name === undefined) return '$';
      return Object.hasOwn(env, name) ? (env[name] ?? '') : '';
    },
  );
}
