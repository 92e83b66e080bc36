// What a D-Bus message is made of, for reading and for writing.

export const METHOD_CALL = 1;
export const METHOD_RETURN = 2;
export const ERROR = 3;
export const SIGNAL = 4;

export const NO_REPLY_EXPECTED = 1;
export const LITTLE_ENDIAN = 0x6c;
export const BIG_ENDIAN = 0x42;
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

const ALIGNMENTS: Partial<Record<string, number>> = {
  y: 1,
  g: 1,
  v: 1,
  n: 2,
  q: 2,
  x: 8,
  t: 8,
  d: 8,
  '(': 8,
  '{': 8,
};

/** By the first letter of a type. */
export const alignmentOf = (code: string): number => ALIGNMENTS[code] ?? 4;

/** Such a message goes through dbus-next. */
export const hasVariant = (signature: string): boolean => signature.includes('v');

/** For an array of structs, the type of each field. */
export const fieldsOf = (type: string): string[] | undefined =>
  type[1] === '(' ? typesOf(type.slice(2, -1)) : undefined;

/** The complete types of a signature of ours, in which containers do not nest. */
export const typesOf = (signature = ''): string[] => signature.match(/a?(?:\(.*?\)|\{.*?\}|.)/g) ?? [];

/** Where a call goes. */
export type Target = Pick<Header, 'destination' | 'path' | 'interface' | 'member' | 'signature'>;
