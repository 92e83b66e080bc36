// Lines of ours in a file of the user's. They go in only if the user agrees, and taking them out gives the same bytes again.
import { bytesOf, joinRaw, rawOf } from '../files/raw-path.js';
import { readSmallFile } from '../files/read-file.js';
import type { Unmerge } from './desktop.js';
import type { Consent, Offer, Outcome } from './notes.js';
import { writeAll } from './placing.js';

export interface OwnLines extends Offer {
  /** What starts a comment in that file, if it is not `#`. */
  readonly comment?: string;
  /** The lines go above the user's, and not below. */
  readonly isFirst?: boolean;
  /** What the file holds if we have to make it. A file of ours with nothing else in it is removed with the lines. */
  readonly sample?: Buffer;
}

type Form = Omit<OwnLines, 'path'>;

const BYTE_ORDER_MARK = Buffer.from('\ufeff');

/** The mark says that `uninstall` may take a line out. A line that the user has pasted lacks the mark, and stays. */
const marked = ({ lines, comment = '#' }: Form): string[] =>
  lines.map((line) => `${line} ${comment} by tde-hidden setup`);

const blankOf = ({ sample = Buffer.of(), comment = '#' }: Form): Buffer =>
  Buffer.concat([sample, Buffer.from(`${comment} Made by "tde-hidden setup".\n`)]);

function splitAtText(bytes: Buffer): [byteOrderMark: Buffer, text: Buffer] {
  const start = bytes.indexOf(BYTE_ORDER_MARK) === 0 ? BYTE_ORDER_MARK.length : 0;
  return [bytes.subarray(0, start), bytes.subarray(start)];
}

/** A file whose last line has no end stays that way, so that it can be given back as it was. */
function withLines(bytes: Buffer, form: Form): Buffer {
  const [mark, text] = splitAtText(bytes);
  const isOpen = !form.isFirst && text.length > 0 && text.at(-1) !== 0x0a;
  const ours = marked(form).map((line) => Buffer.from(isOpen ? `\n${line}` : `${line}\n`));
  return Buffer.concat(form.isFirst ? [mark, ...ours, text] : [bytes, ...ours]);
}

export const withoutLines =
  (form: Form): Unmerge =>
  (bytes) => {
    const ours = marked(form).flatMap((line) => [line, `${line}\r`].map((text) => rawOf(Buffer.from(text))));
    const [mark, text] = splitAtText(bytes);
    const kept = rawOf(text)
      .split('\n')
      .filter((line) => !ours.includes(line));
    const rest = Buffer.concat([mark, bytesOf(joinRaw(kept, '\n'))]);
    return rest.equals(blankOf(form)) ? undefined : rest;
  };

async function offer(wanted: OwnLines, consent: Consent): Promise<Outcome> {
  const { path, program } = wanted;
  const { bytes, problem } = await readSmallFile(path);
  const lines = wanted.lines.filter((line) => !bytes?.includes(line));
  const stillNeeded = (problem?: string): Outcome => ({
    files: [],
    notes: [{ kind: 'needs lines', offer: { path, lines, program }, problem }],
  });
  if (lines.length === 0) return { files: [], notes: [] };
  if (problem || !(await consent({ path, lines, program }))) return stillNeeded(problem);
  // The user may have edited the file while the question was open.
  const now = await readSmallFile(path);
  if (now.problem) return stillNeeded(now.problem);
  const content = withLines(now.bytes ?? blankOf(wanted), { ...wanted, lines });
  return writeAll([{ path, content, isMerged: true }], false).then(
    (files) => ({ files, notes: [] }),
    (error: Error) => stillNeeded(error.message),
  );
}

/** Asks about one file after the other. */
export async function offerLines(offers: readonly OwnLines[], consent: Consent): Promise<Outcome> {
  const outcomes: Outcome[] = [];
  for (const wanted of offers) outcomes.push(await offer(wanted, consent));
  return { files: outcomes.flatMap(({ files }) => files), notes: outcomes.flatMap(({ notes }) => notes) };
}
