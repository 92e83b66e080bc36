// Syncthing's `.stignore`. The first line that matches decides, and a path with no slash at its start holds at any depth.
import type { FileRule } from '../../policy/model/file-rule.js';
import {
  lineOf,
  markOverruled,
  ruleOfGlob,
  withoutBraces,
  type Line,
  type Omission,
  type Start,
} from './globs.js';

function rulesOf(text: string, start: Start): (FileRule | Omission)[] {
  if (/^#(?:include\s|escape\s*=)/.test(text)) return ['include'];
  // (?d) only lets Syncthing delete the file.
  const [, prefixes, glob] = /^((?:!|\(\?[di]\))*)(.*)$/s.exec(text)!;
  const globs = withoutBraces(glob.replace(/(?<=[^/])\/\*\*$/, '/'));
  return (globs ?? []).length === 0
    ? ['too long']
    : globs!.map((each) => {
        const anywhere = /^(?:\/|\*\*\/)/.test(each) ? each : `**/${each}`;
        const rule = ruleOfGlob((prefixes.includes('!') ? '!' : '') + anywhere, start);
        return typeof rule !== 'string' && prefixes.includes('(?i)')
          ? { ...rule, charHandling: 'case-insensitive' }
          : rule;
      });
}

export function readStignore(texts: readonly string[], start: Start): Line[] {
  const lines = texts.flatMap((written, i) => {
    const text = written.trim();
    return text === '' || text.startsWith('//') ? [] : lineOf(i + 1, text, () => rulesOf(text, start));
  });
  markOverruled(lines.slice().reverse());
  return lines;
}
