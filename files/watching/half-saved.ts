// An in-place save truncates first, and some editors move the old file away first. Believing what is
// there in between would briefly restore the default rules.
import type { FileContent } from '../read-file.js';

export const GRACE_MS = 500;
export const RECHECK_MS = 25;

function looksHalfSaved(before: FileContent, now: FileContent): boolean {
  if (!before.bytes?.length || now.problem) return false;
  if (!now.bytes?.length) return true;
  if (now.stats?.ino !== before.stats?.ino || now.bytes.length >= before.bytes.length) return false;
  const endsMidLine = before.bytes.at(-1) === 0x0a && now.bytes.at(-1) !== 0x0a;
  return endsMidLine || before.bytes.subarray(0, now.bytes.length).equals(now.bytes);
}

/** A file that is always empty but keeps changing is being caught between saves. */
function isUnchanged(a: FileContent, b: FileContent): boolean {
  if (a.bytes?.length && b.bytes) return a.bytes.equals(b.bytes);
  return a.stats?.ctimeMs === b.stats?.ctimeMs;
}

/** Holds back one file's content while it looks half saved, until it has stayed so for a while. */
export class HalfSaveDetector {
  #suspect: { content: FileContent; since: number } | undefined;

  /** If so, read again after `RECHECK_MS` or, if any change would be reported, after `GRACE_MS`. */
  holdsBack(believed: FileContent, now: FileContent): boolean {
    if (!looksHalfSaved(believed, now)) {
      this.#suspect = undefined;
      return false;
    }
    if (!this.#suspect || !isUnchanged(this.#suspect.content, now)) {
      this.#suspect = { content: now, since: performance.now() };
    }
    return performance.now() - this.#suspect.since < GRACE_MS;
  }
}
