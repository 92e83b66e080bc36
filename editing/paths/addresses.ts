// An address in the place of a path, as a file manager copies one.
import { bytesOf, type RawPath } from '../../files/raw-path.js';
import { percentDecoded } from '../../policy/model/more-rules.js';
import { rawPathOf } from '../../policy/path-text.js';
import { Refusal } from '../refusal.js';
import { isOnDisk } from './paths.js';

const ADDRESS =
  /^(?:[a-z][a-z\d+.-]*:\/\/|(?:file|trash|media|system|home|remote|network|desktop|recent|smb|sftp|fish|mtp):\/)/i;

/** A folder can be called `smb:` too. */
export const isAddress = (given: string): boolean =>
  ADDRESS.test(given) && !isOnDisk(rawPathOf(given.split('/')[0]));

/** The path of a `file:` address, and any other path as it is. Throws a `Refusal` for any other address. */
export function localPath(given: string): string {
  if (!isAddress(given)) return given;
  const path = /^file:(?:\/\/(?:localhost)?)?(\/(?!\/).*)$/is.exec(given)?.[1];
  if (path === undefined) throw new Refusal({ kind: 'remote address', address: given });
  return percentDecoded(path);
}

export const uriOf = (path: RawPath): string =>
  `file://${Array.from(bytesOf(path), (byte) => (/[\w/.-]/.test(String.fromCharCode(byte)) ? String.fromCharCode(byte) : `%${byte.toString(16).padStart(2, '0')}`)).join('')}`;
