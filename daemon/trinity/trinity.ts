// trinity/ has Trinity's open windows follow the rules. This file keeps a connection to each of its DCOP servers,
// and windows.ts has folders listed again. Without Trinity it costs one look at the home folder, whose watch is
// there for kdeglobals anyway.
import { home, type Environment } from '../../config/locations.js';
import { DcopConnection } from '../../dcop/connection.js';
import { findServers, SERVER_FILE, type Server } from '../../dcop/servers.js';
import { Pacer } from '../../files/watching/pacer.js';
import { Watch } from '../../files/watching/watch.js';
import { printable } from '../../matcher/unicode/text.js';
import { rawPathOf } from '../../policy/path-text.js';
import type { Log } from '../../policy/problems.js';
import type { HiddenFilesService } from '../../policy/service.js';
import { listedLately } from './journal.js';
import { Windows } from './windows.js';

/** A server that has just started may not be ready for us. */
const MAX_TRIES = 3;
const RETRY_MS = 500;

export class Trinity {
  readonly #service: HiddenFilesService;
  readonly #env: Environment;
  readonly #log: Log;
  /** By the server's socket. */
  readonly #windows = new Map<string, Windows>();
  readonly #search = new Pacer(() => this.#connectToAll(), { pauseMs: 100, share: 0.05 });
  #watch: Watch | undefined;
  #triesLeft = MAX_TRIES;

  constructor(service: HiddenFilesService, env: Environment, log: Log) {
    this.#service = service;
    this.#env = env;
    this.#log = log;
    service.on('directoryChanged', (folder) =>
      this.#windows.forEach((windows) => windows.onListsChanged(folder)),
    );
    service.on('classified', (folder) => this.#windows.forEach((windows) => windows.onListed(folder)));
    service.on('patternsChanged', () => this.#windows.forEach((windows) => windows.relistAll()));
    // That follows a mount over the home folder too.
    service.on('read', () => this.#renew());
    this.#renew();
  }

  #renew(): void {
    const search = (): void => {
      this.#triesLeft = MAX_TRIES;
      this.#search.request();
    };
    this.#watch?.close();
    try {
      this.#watch = new Watch(rawPathOf(home(this.#env)), {
        onEvent: (name) => void (name.startsWith(rawPathOf(SERVER_FILE)) && search()),
        onLost() {},
        recheck: () => Promise.resolve(search()),
      });
    } catch {
      // Then kdeglobals is polled, or its folder is yet to come, and each reading is an occasion to look.
    }
    search();
  }

  async #connectToAll(): Promise<void> {
    for (const server of await findServers(home(this.#env), this.#env))
      if (!this.#windows.has(server.socket)) this.#connect(server);
  }

  #connect(server: Server): void {
    const connection = new DcopConnection(server);
    let isOver = false;
    const windows = new Windows(connection, this.#service, server.socket, () =>
      listedLately(server.host, this.#env),
    );
    this.#windows.set(server.socket, windows);
    connection.on('ready', () => this.#log.info("following Trinity's open windows"));
    connection.on('shutdown', () => {
      isOver = true;
      connection.close();
    });
    connection.on('closed', (reason) => {
      this.#log.debug(printable(`no connection to Trinity at ${server.socket}: ${reason}`));
      this.#windows.delete(server.socket);
      if (!isOver && --this.#triesLeft > 0) this.#search.request(RETRY_MS);
    });
  }
}
