// DCOP tells of a folder as it is opened, and never again. For the time before we listened, there is the journal
// of plugins/tde/: each folder that was listed, in big-endian UTF-16 and ended by a NUL.
import { join } from 'node:path';
import { tdeHome, type Environment } from '../../config/locations.js';
import { fromUtf16, withoutEndSlash } from '../../dcop/data-stream.js';
import { readSmallFile } from '../../files/read-file.js';

const MAX_FOLDERS = 500;

/** The latest first. They may be open, or may have been searched or copied. */
export async function listedLately(host: string, env: Environment): Promise<string[]> {
  const journal = join(tdeHome(env), `socket-${env.XAUTHLOCALHOSTNAME ?? host}`, 'tde-hidden-folders.v1');
  const files = await Promise.all([`${journal}.old`, journal].map(readSmallFile));
  const paths = files.flatMap(({ bytes }) => (bytes ? fromUtf16(bytes).split('\0') : []));
  const folders = new Set(
    paths
      .filter((path) => path[0] === '/')
      .reverse()
      .map(withoutEndSlash),
  );
  return [...folders].slice(0, MAX_FOLDERS);
}
