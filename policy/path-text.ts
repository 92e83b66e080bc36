// A raw path as text and back. In text, a byte that is not UTF-8 is a lone surrogate, so nothing is lost.
import { bytesOf, rawOf, type RawPath } from '../files/raw-path.js';
import { decodeBytes, encodeText, printable } from '../matcher/unicode/text.js';

export const textOf = (path: RawPath): string => decodeBytes(bytesOf(path));
export const rawPathOf = (text: string): RawPath => rawOf(encodeText(text));

/** For the eye: control characters and bytes that are not UTF-8 are escaped. */
export const shown = (path: RawPath): string => printable(textOf(path));
