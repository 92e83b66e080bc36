// A file in gitignore's syntax. The last line that matches decides.
import { lineOf, markOverruled, ruleOfGlob, type Line, type Start } from './globs.js';

export function readGitignore(texts: readonly string[], start: Start): Line[] {
  const lines = texts.flatMap((written, i) => {
    // Spaces at the end do not count, unless a backslash escapes one.
    const text = written.replace(/(?<!\s)(?<!(?<!\\)(?:\\\\)*\\)\s+$|(?<=\\ )\s+$/, '');
    return text === '' || text[0] === '#' ? [] : lineOf(i + 1, text, () => [ruleOfGlob(text, start)]);
  });
  markOverruled(lines);
  return lines;
}
