// A text file as people save them, seen as lines, and changed without disturbing a byte elsewhere.
import { isUtf8 } from 'node:buffer';

type Encoding = 'bytes' | 'utf16le' | 'utf16be';

export interface Line {
  /** From 1. */
  readonly number: number;
  /** In the file's own units, without the line end: see `toText`. */
  readonly units: string;
  readonly start: number;
  /** Where the next line starts. */
  readonly next: number;
}

function detectEncoding(bytes: Buffer): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf16be';
  // Without a mark, UTF-16 shows as a zero beside each ASCII character.
  const sample = bytes.subarray(0, 512);
  const zeros = [0, 0];
  sample.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0));
  if (zeros[1] > sample.length / 4 && zeros[0] < zeros[1] / 4) return 'utf16le';
  return zeros[0] > sample.length / 4 && zeros[1] < zeros[0] / 4 ? 'utf16be' : 'bytes';
}

/** A lone CR is text to TDE, so it ends lines only in a file where most lines end that way. */
function detectLineEnd(units: string): string {
  let cr = 0;
  let lf = 0;
  let crlf = 0;
  if (!units.includes('\r')) return '\n';
  for (let at = 0; at < units.length; at++) {
    const unit = units.charCodeAt(at);
    if (unit === 13) cr++;
    if (unit === 10) lf++;
    if (unit === 10 && units.charCodeAt(at - 1) === 13) crlf++;
  }
  if (cr - crlf > lf) return '\r';
  return crlf * 2 > lf ? '\r\n' : '\n';
}

export class TextFile {
  /** One character for each byte, or for each UTF-16 unit. Unlike decoded text, this loses nothing. */
  readonly units: string;
  readonly lineEnd: string;
  /** Past the byte-order mark. */
  readonly start: number;
  readonly #encoding: Encoding;
  /** The odd last byte of a damaged UTF-16 file. */
  readonly #tail: Buffer;

  constructor(bytes: Buffer) {
    this.#encoding = detectEncoding(bytes);
    const length = this.#encoding === 'bytes' ? bytes.length : bytes.length & ~1;
    const whole = bytes.subarray(0, length);
    this.#tail = bytes.subarray(length);
    if (this.#encoding === 'bytes') this.units = whole.toString('latin1');
    else
      this.units = (this.#encoding === 'utf16be' ? Buffer.from(whole).swap16() : whole).toString('utf16le');
    const mark = this.fromText('\ufeff');
    this.start = this.units.startsWith(mark) ? mark.length : 0;
    this.lineEnd = detectLineEnd(this.units);
  }

  /** The lines that are not empty. */
  *lines(): Generator<Line> {
    const { units } = this;
    const crEnds = this.lineEnd === '\r';
    for (let number = 1, start = this.start, next; start < units.length; number++, start = next) {
      let end = start;
      for (; end < units.length; end++) {
        const unit = units.charCodeAt(end);
        if (unit === 10) break;
        if (unit === 13 && (crEnds || end + 1 === units.length || units.charCodeAt(end + 1) === 10)) break;
      }
      next = Math.min(units.length, end + (units.startsWith('\r\n', end) ? 2 : 1));
      if (end > start) yield { number, units: units.slice(start, end), start, next };
    }
  }

  /** As UTF-8, or as they are if the file is not UTF-16. */
  toBytes(units: string): Buffer {
    return Buffer.from(units, this.#encoding === 'bytes' ? 'latin1' : 'utf8');
  }

  /** What is not valid UTF-8 is taken for Latin-1. */
  toText(units: string): { text: string; isLatin1: boolean } {
    const bytes = this.toBytes(units);
    return isUtf8(bytes) ? { text: bytes.toString(), isLatin1: false } : { text: units, isLatin1: true };
  }

  fromText(text: string): string {
    return this.#encoding === 'bytes' ? Buffer.from(text).toString('latin1') : text;
  }

  /** The file's bytes, if its units were these. */
  encode(units: string): Buffer {
    const bytes = Buffer.from(units, this.#encoding === 'bytes' ? 'latin1' : 'utf16le');
    return Buffer.concat([this.#encoding === 'utf16be' ? bytes.swap16() : bytes, this.#tail]);
  }
}
