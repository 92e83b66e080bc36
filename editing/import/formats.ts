// Tells which program a list is from, by the file's name and by what its lines look like.
import type { ForeignFormat } from '../refusal.js';

export type Format = 'gitignore' | 'Syncthing' | 'VS Code' | ForeignFormat;

const BY_NAME: readonly (readonly [RegExp, Format])[] = [
  [/\.gitignore$|^(?:\.git_?ignore_global|gitignore)$/, 'gitignore'],
  [/^\.st(?:global)?ignore/, 'Syncthing'],
  [/\.(?:jsonc?|code-workspace)$/, 'VS Code'],
  [/^\.?hgignore/, 'Mercurial'],
  [/^\.bzrignore$/, 'Bazaar'],
  // These look like git's, but their patterns start at the top, or are separated by spaces.
  [/\.(?:docker|container)ignore$/, 'Docker'],
  [/^\.cvsignore$/, 'CVS'],
  [/rsync-filter$/, 'rsync'],
  [/^smb\.conf/, 'Samba'],
  [/sync-exclude\.lst$/, 'Nextcloud'],
  [/^\.megaignore$/, 'MEGA'],
  [/^\.gitattributes$/, 'git attributes'],
  [/^\.hidden$/, 'dot-hidden'],
  [/\.ya?ml$/, 'YAML'],
];

/** One such line is enough, as no `.gitignore` would have it. */
const BY_LINE: readonly (readonly [RegExp, Format])[] = [
  [/[\0-\x08]/, 'binary'],
  [/^(?:\{\s*(?:$|["}]|\/[/*])|\[\s*(?:$|"))/, 'VS Code'],
  [/^<(?:\?xml|\w+[\s>])/, 'XML'],
  [/^(?:hide|veto) files\s*=/i, 'Samba'],
  [/^(?:syntax:\s*\w+$|(?:regexp|rootglob|relglob|relre|glob):)/, 'Mercurial'],
  [/^(?:[-+!] )?(?:sh|fm|re|pp|pf):|^[RP] (?:\/|sh$)/, 'Borg'],
  [/^[\w"'.-]+:(?:$| )/, 'YAML'],
  [/^(?:[-+][!/srpx,]*|exclude|include|merge|dir-merge|hide|protect) \S/, 'rsync'],
  [/^[-+][dfsa]?[NpnGgRr]*:./, 'MEGA'],
  [/^\][^[\]]+$/, 'Nextcloud'],
  [/^(?:!?\(\?[di]\)|#include \S+$|\/\/(?: |$))/, 'Syncthing'],
  [/^[^;\s]+(?:; ?[^;\s]+)+;?$|^\*\.\w+;$/, 'JetBrains'],
  [/^#!\/|^(?:export|alias|import|function|let|const) /, 'script'],
  [/^[\w.-]+\s*=(?:\s|$)|^[A-Za-z][\w.-]{2,}=|^set \w/, 'settings'],
];

export function formatOf(name: string, lines: readonly string[]): Format {
  const named = BY_NAME.find(([pattern]) => pattern.test(name));
  if (named) return named[1];
  const texts = lines
    .map((line) => line.slice(0, 500).trim())
    .filter((line) => !/^#(?!include |!\/)/.test(line));
  return BY_LINE.find(([pattern]) => texts.some((line) => pattern.test(line)))?.[1] ?? 'gitignore';
}
