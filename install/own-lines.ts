// Lines of ours in a file of the user's. They go in only if the user agrees, and taking them out gives the same bytes again.
import { bytesOf, joinRaw, rawOf } from '../files/raw-path.js';
import { readSmallFile } from '../files/read-file.js';
import type { Unmerge } from './desktop.js';
import type { Consent, Note, Offer } from './notes.js';
import { writeAll } from './placing.js';

/** Marks the lines that `uninstall` may take out. A line that the user has pasted lacks it, and stays. */
const marked = (line: string): string => `${line} # by tde-hidden setup`;
const FIRST_LINE = '# Made by "tde-hidden setup".\n';

/** A file whose last line has no end stays that way, so that it can be given back as it was. */
function withLines(bytes: Buffer, lines: readonly string[]): Buffer {
  const isOpen = bytes.length > 0 && bytes.at(-1) !== 0x0a;
  return Buffer.concat([
    bytes,
    Buffer.from(lines.map((line) => (isOpen ? `\n${line}` : `${line}\n`)).join('')),
  ]);
}

export const withoutLines =
  (lines: readonly string[]): Unmerge =>
  (bytes) => {
    const ours = lines.map((line) => rawOf(Buffer.from(marked(line))));
    const rest = bytesOf(
      joinRaw(
        rawOf(bytes)
          .split('\n')
          .filter((line) => !ours.includes(line)),
        '\n',
      ),
    );
    return rest.toString() === FIRST_LINE ? undefined : rest;
  };

const missingFrom = (bytes: Buffer | undefined, lines: readonly string[]): string[] =>
  lines.filter((line) => !bytes?.includes(line));

export async function offerLines(
  wanted: Offer,
  consent: Consent,
): Promise<{ files: string[]; notes: Note[] }> {
  const { path } = wanted;
  const { bytes, problem } = await readSmallFile(path);
  const offer = { ...wanted, lines: missingFrom(bytes, wanted.lines) };
  if (offer.lines.length === 0) return { files: [], notes: [] };
  if (problem || !(await consent(offer)))
    return { files: [], notes: [{ kind: 'needs lines', offer, problem }] };
  const content = withLines(bytes ?? Buffer.from(FIRST_LINE), offer.lines.map(marked));
  return writeAll([{ path, content, isMerged: true }], false).then(
    (files) => ({ files, notes: [] }),
    (error: Error) => ({ files: [], notes: [{ kind: 'needs lines', offer, problem: error.message }] }),
  );
}
