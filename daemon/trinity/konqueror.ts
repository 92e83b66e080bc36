// Konqueror's views of system:/, home:/ and media:/. Trinity files such a view under two addresses, of which a DCOP
// signal can carry only one, so no FilesAdded reaches the view. Its window is told to reload instead.
import type { DcopConnection } from '../../dcop/connection.js';
import { cString, string } from '../../dcop/data-stream.js';

const PROGRAM = /^konqueror(-\d+)?$/;
const WINDOW = /^konqueror-mainwindow#\d+$/;
const LOCAL_ALIAS = /^(system:\/(?!remote|trash)|home:\/|media:\/)[^/]/;
const MEDIUM = /^(?:system:\/media|media:)\/([^/]+)/;

export class Konqueror {
  readonly #connection: DcopConnection;
  /** The programs that are being asked, and whether to begin again afterwards. A program that hangs is asked no more. */
  readonly #busy = new Map<string, boolean>();

  constructor(connection: DcopConnection) {
    this.#connection = connection;
  }

  async reloadAliases(): Promise<void> {
    const programs = await this.#connection.call('DCOPServer', '', 'registeredApplications()', 'cStrings');
    await Promise.all(
      (programs ?? []).filter((name) => PROGRAM.test(name)).map((name) => this.#reloadIn(name)),
    );
  }

  async #reloadIn(program: string): Promise<void> {
    if (this.#busy.has(program)) return void this.#busy.set(program, true);
    do {
      this.#busy.set(program, false);
      const objects = await this.#connection.call(program, 'DCOPClient', 'objects()', 'cStrings');
      for (const object of objects ?? [])
        if (WINDOW.test(object) && (await this.#showsAlias(program, object)))
          this.#connection.send(program, object, 'reload()');
    } while (this.#busy.get(program));
    this.#busy.delete(program);
  }

  async #showsAlias(program: string, window: string): Promise<boolean> {
    const address = (await this.#connection.call(program, window, 'currentURL()', 'string')) ?? '';
    if (!LOCAL_ALIAS.test(address) || (await this.#isUnmounted(address))) return false;
    // Find File is enabled for a folder. A document, or the results of a search, must not be reloaded.
    const action = cString('findfile');
    return (
      (await this.#connection.call(program, window, 'actionIsEnabled(TQCString)', 'bool', action)) === true
    );
  }

  /** A reload would mount again what the user has unmounted. */
  async #isUnmounted(address: string): Promise<boolean> {
    const name = MEDIUM.exec(address)?.[1];
    if (name === undefined) return false;
    const properties = await this.#connection.call(
      'kded',
      'mediamanager',
      'properties(TQString)',
      'strings',
      string(name),
    );
    return !properties?.some((property) => /^media\/.*_mounted/.test(property));
  }
}
