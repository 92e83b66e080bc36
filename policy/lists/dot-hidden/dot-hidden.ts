// dot-hidden/ reads and edits a folder's `.hidden`, however it was typed and saved. Plain names go into a hash
// table that points into the file's bytes, and wildcards into a trie, so a name costs the same in any list.
// Start here, where the file is found; hidden-list.ts has what is in it.
import { childOf } from '../../../files/raw-path.js';
import { textOf } from '../../path-text.js';
import type { Cause } from '../../rules/snapshot.js';
import type { Finder } from '../folder-reader.js';
import type { ListFiles } from '../list-files.js';
import { DOT_HIDDEN } from './hidden-lines.js';
import { HIDDEN_LIST, type HiddenList } from './hidden-list.js';

export const dotHiddenFinder =
  (files: ListFiles): Finder =>
  async (user, { entry, rest }, path) => {
    const file = rest.length === 0 && (await files.open(user, entry, DOT_HIDDEN, HIDDEN_LIST));
    if (!file) return undefined;
    return {
      files: [file],
      toList([parsed]) {
        const list = parsed as HiddenList;
        const causeOf = (name: Buffer): Cause => {
          const { line, pattern } = list.lineOf(name);
          return { index: line - 1, options: 'wc=', pattern, file: textOf(childOf(path, DOT_HIDDEN)), line };
        };
        return {
          has: (bytes, start, end) => list.has(bytes, start, end),
          causeOf,
          withoutWildcards: { has: (bytes, start, end) => list.spells(bytes, start, end), causeOf },
        };
      },
    };
  };
