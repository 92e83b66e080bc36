// What a D-Bus message is made of, for reading and for writing.

export const METHOD_CALL = 1;
export const METHOD_RETURN = 2;
export const ERROR = 3;
export const SIGNAL = 4;

export const NO_REPLY_EXPECTED = 1;
export const LITTLE_ENDIAN = 0x6c;
/** The length of the part of a header that says how long the message is. */
export const FIXED_HEADER = 16;

export interface Header {
  type: number;
  flags?: number;
  serial: number;
  path?: string;
  interface?: string;
  member?: string;
  errorName?: string;
  replySerial?: number;
  destination?: string;
  sender?: string;
  signature?: string;
}

/** The header fields with their types, in the order of their codes from 1. */
export const FIELDS = [
  ['path', 'o'],
  ['interface', 's'],
  ['member', 's'],
  ['errorName', 's'],
  ['replySerial', 'u'],
  ['destination', 's'],
  ['sender', 's'],
  ['signature', 'g'],
] as const;

export const align = (offset: number, size: number): number => (offset + size - 1) & -size;

/** The complete types of a signature of ours, in which containers do not nest. */
export const typesOf = (signature = ''): string[] => signature.match(/a?(?:\(.*?\)|\{.*?\}|.)/g) ?? [];
