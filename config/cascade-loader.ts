// Reads the cascade: the files that the environment names, and then those that their kiosk entries add.
import { readSmallFile } from '../files/read-file.js';
import { Groups } from './accounts.js';
import type { Cascade, LoadedFile, LoadedLayer, Origin } from './cascade.js';
import { parseKdeglobals, type Document } from './kdeglobals.js';
import { KEYS, type Problem } from './keys.js';
import { Kiosk } from './kiosk/kiosk.js';
import { cascadeLayers, placesIn, type Environment, type Layer, type Places } from './locations.js';
import { DEFAULT_PROFILES, parseMap, profilesIn } from './kiosk/profile-map.js';

const MAX_PROBLEMS = 20;

export class CascadeLoader {
  /** The layers before any file is read. */
  readonly fixedLayers: readonly Layer[];
  readonly #env: Environment;
  readonly #places: Places;
  readonly #problems: Problem[] = [];
  readonly #groups = new Groups();
  /** From the last time, so that a file that has not changed is not parsed again. */
  #known = new Map<string, LoadedFile>();
  #knownMap: LoadedFile | undefined;

  /** With `systemOnly` there is no user: no folder of theirs, and the profile `default`. */
  constructor(env: Environment, systemOnly = false) {
    this.#env = env;
    this.#places = placesIn(env, systemOnly, this.#problems);
    this.fixedLayers = cascadeLayers(this.#places, env);
  }

  /** Has the next `load` look up the groups again. */
  renew(): void {
    this.#groups.renew();
  }

  async load(): Promise<Cascade> {
    const env = this.#env;
    const problems = [...this.#problems];
    const hasUser = this.#places.user !== undefined;
    const read = new Map<string, LoadedFile>();
    const fixed = await this.#loadLayers(this.fixedLayers, read);

    const kiosk = new Kiosk(fixed, env, problems);
    const hasProfiles = !(hasUser && kiosk.isSwitchedOffBy('TDE_KIOSK_NO_PROFILES'));
    const ignoresLocks = hasUser && kiosk.isSwitchedOffBy('TDE_KIOSK_NO_RESTRICTIONS');
    const mapFile = hasUser && hasProfiles ? kiosk.mapFile() : undefined;
    const map = mapFile === undefined ? undefined : await loadFile(mapFile, this.#knownMap, parseMap);
    const { names, lacksGroups } = map
      ? await profilesIn(map, env, this.#groups, problems)
      : DEFAULT_PROFILES;
    const places = kiosk.addTo(this.#places, hasProfiles ? names : []);
    let layers = await this.#loadLayers(cascadeLayers(places, env), read);

    // An added file can bring in the restriction, but cannot lift it.
    const restriction = ignoresLocks
      ? undefined
      : (kiosk.restriction() ?? new Kiosk(layers, env, problems).restriction());
    if (restriction && hasUser) {
      problems.push(...ignoredRules(layers[0], restriction));
      layers = await this.#loadLayers(cascadeLayers({ ...places, user: undefined }, env), read);
    }

    [this.#known, this.#knownMap] = [read, map];
    const files = [...read.values(), ...(map && !read.has(map.path) ? [map] : [])];
    return {
      layers,
      files,
      restriction,
      ignoresLocks,
      problems: problems.slice(0, MAX_PROBLEMS),
      lacksGroups,
    };
  }

  /** Takes a file from `read` if it is there, so that one cascade has one state of each. */
  async #loadLayers(layers: readonly Layer[], read: Map<string, LoadedFile>): Promise<LoadedLayer[]> {
    const files = await Promise.all(
      layers.map(
        async ({ path }) => read.get(path) ?? loadFile(path, this.#known.get(path), parseKdeglobals),
      ),
    );
    for (const file of files) read.set(file.path, file);
    return layers.map((layer, i) => ({ ...layer, ...files[i] }));
  }
}

async function loadFile(
  path: string,
  before: LoadedFile | undefined,
  parse: (bytes: Buffer) => Document,
): Promise<LoadedFile> {
  const content = await readSmallFile(path);
  const { bytes } = content;
  return {
    path,
    ...content,
    document: bytes && (before?.bytes?.equals(bytes) ? before.document : parse(bytes)),
  };
}

/** A user who has rules should learn why they have no effect. */
function ignoredRules({ path, document }: LoadedFile, { file, line }: Origin): Problem[] {
  const hasRules = document?.sections.some(({ entries }) =>
    entries.some(({ key }) => Object.hasOwn(KEYS, key)),
  );
  const message = `the rules in this file are ignored, because of the restriction on config in ${file}:${line}.`;
  return hasRules ? [{ file: path, message }] : [];
}
