// Reads daemon.conf.
import { parse } from 'ini';
import { readSmallFile } from '../files/read-file.js';
import { TextFile } from '../files/text-file.js';
import type { Problem } from './keys.js';
import { DEFAULT_SETTINGS, LOG_LEVELS, type Settings } from './settings.js';

const RANGES = {
  debounceMs: [0, 10_000],
  maxBatchPaths: [1, DEFAULT_SETTINGS.maxBatchPaths],
  // The longest path has to fit.
  maxBatchBytes: [128 << 10, DEFAULT_SETTINGS.maxBatchBytes],
  watchedFolders: [1, 8192],
} as const;

const KEYS = Object.keys(DEFAULT_SETTINGS) as (keyof Settings)[];

/** Later files win. A line with a problem is left out, and the others still count. */
export async function readSettings(
  files: readonly string[],
): Promise<{ settings: Settings; problems: Problem[] }> {
  const settings = { ...DEFAULT_SETTINGS };
  const problems: Problem[] = [];
  for (const file of files) {
    const { bytes, problem } = await readSmallFile(file);
    if (problem) problems.push({ file, message: `skipped: ${problem}` });
    if (!bytes) continue;
    const content = new TextFile(bytes);
    // Line by line, as `ini` does not say where it found something.
    for (const { number, units } of content.lines()) {
      for (const [key, value] of Object.entries(parse(content.toText(units).text.trim()))) {
        const message = apply(settings, key, value);
        if (message && problems.length < 20) problems.push({ file, line: number, message });
      }
    }
  }
  return { settings, problems };
}

/** Returns what is wrong, if anything. */
function apply(settings: Settings, name: string, value: unknown): string | undefined {
  if (typeof value === 'object' && value !== null)
    return 'this line is ignored: the file has no sections or lists.';
  const key = KEYS.find((known) => known === name);
  if (!key) {
    const meant = KEYS.find((known) => known.toLowerCase() === name.toLowerCase().replace(/[-_ ]/g, ''));
    return `unknown key "${name.slice(0, 60)}". ${meant ? `Write ${meant}.` : `The keys are ${KEYS.join(', ')}.`}`;
  }
  // `ini` leaves the quotes on a value that a comment follows.
  const text = String(value).replace(/^(["'])(.*)\1$/, '$2');
  const refusal = (expected: string): string => `${key} must be ${expected}, not "${text.slice(0, 60)}".`;
  if (key === 'logLevel') {
    const level = LOG_LEVELS.find((known) => known === text.toLowerCase());
    if (!level) return refusal(`one of ${LOG_LEVELS.join(', ')}`);
    settings.logLevel = level;
  } else {
    const [least, most] = RANGES[key];
    const number = /^\d+$/.test(text) ? Number(text) : NaN;
    if (!(number >= least && number <= most)) return refusal(`a whole number from ${least} to ${most}`);
    settings[key] = number;
  }
  return undefined;
}
