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

/** A value to store as `key[$e]`, spelled with its variables. */
export interface Unexpanded {
  readonly unexpanded: string;
}

/**
 * Spells a changed spec as `before` did, so that the fields that came from variables still do.
 * If none is left, it is a plain value.
 */
export function keepingVariables(value: string, before: string, env: Environment): string | Unexpanded {
  const spellings = new Map<string, { spelling: string; fields: string[] }>();
  for (const field of before.split('\t')) {
    // A last `$` and an open `${` mean something else once a field follows them.
    const spelling = field.replace(/\$\$|\$\{[^}]*\}?|\$$/g, (part) =>
      part === '$' ? '$$' : part.replace(/^\$\{[^}]*$/, '$&}'),
    );
    if (!/\$[{\p{L}\p{N}_]/u.test(spelling.replaceAll('$$', ''))) continue;
    const fields = expandValue(spelling, env).split('\t');
    spellings.set(fields.slice(0, 2).join('\t'), { spelling, fields });
  }

  const fields = value.split('\t');
  const spelled: string[] = [];
  let hasVariable = false;
  for (let at = 0; at < fields.length;) {
    const known = [spellings.get(`${fields[at]}\t${fields[at + 1]}`), spellings.get(fields[at])].find(
      (other) => other?.fields.every((field, i) => field === fields[at + i]),
    );
    spelled.push(known?.spelling ?? fields[at].replaceAll('$', '$$$$'));
    hasVariable ||= known !== undefined;
    at += known?.fields.length ?? 1;
  }
  return hasVariable ? { unexpanded: spelled.join('\t') } : value;
}

/** A changed value, spelled as its entry was. An entry with `[$e]` keeps its variables, so it stays right for another user. */
export function spelledAs(
  { value, unexpanded }: { readonly value: string; readonly unexpanded?: string },
  changed: string,
  env: Environment,
): string | Unexpanded {
  if (unexpanded === undefined) return changed;
  return changed === value ? { unexpanded } : keepingVariables(changed, unexpanded, env);
}
