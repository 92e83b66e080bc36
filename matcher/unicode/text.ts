// File names are bytes. In a string, each byte that is not valid UTF-8 is the lone surrogate
// U+DC00 + byte, as in Python: one character, equal to no valid one, and never lost.
import { isUtf8 } from 'node:buffer';

/** How many string indices a code point takes. */
export const widthOf = (code: number): number => (code > 0xffff ? 2 : 1);

/** Whether the text has no lone surrogate. */
export const isWellFormed = (text: string): boolean => !/\p{Cs}/u.test(text);

export function decodeBytes(bytes: Buffer, start = 0, end = bytes.length): string {
  const lossy = bytes.toString('utf8', start, end);
  if (!lossy.includes('\ufffd')) return lossy;
  let text = '';
  for (let at = start; at < end;) {
    const lead = bytes[at];
    const length = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    const valid = lead < 0x80 || (at + length <= end && isUtf8(bytes.subarray(at, at + length)));
    text += valid ? bytes.toString('utf8', at, at + length) : String.fromCharCode(0xdc00 + lead);
    at += valid ? length : 1;
  }
  return text;
}

/** Undoes `decodeBytes`. Any other lone surrogate becomes the byte 0xff, which is never valid. */
export function encodeText(text: string): Buffer {
  if (isWellFormed(text)) return Buffer.from(text);
  const parts = text.split(/(\p{Cs})/u).map((part, i) => {
    if (i % 2 === 0) return Buffer.from(part);
    const byte = part.charCodeAt(0) - 0xdc00;
    return Buffer.of(byte >= 0x80 && byte <= 0xff ? byte : 0xff);
  });
  return Buffer.concat(parts);
}

const NAMED: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Escapes what could forge a log line, move a cursor or reorder a line, and bytes that are no text. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu, (character) => {
    const code = character.charCodeAt(0);
    const isByte = code < 0x80 || (code >= 0xdc80 && code <= 0xdcff);
    const digits = (isByte ? code & 0xff : code).toString(16);
    return NAMED[character] ?? (isByte ? `\\x${digits.padStart(2, '0')}` : `\\u${digits.padStart(4, '0')}`);
  });
}
