// kiosk/ follows an administrator's profiles. This file reads the entries that add folders to the cascade or take
// the user's away, and profile-map.ts says which profiles a user has. Without such entries it reads no further
// file; with a map by groups, it runs a program to look those up.
import { hostname } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { thisUser } from '../accounts.js';
import { resolveEntry, type LoadedLayer, type Origin, type Setting } from '../cascade.js';
import type { Problem } from '../keys.js';
import { DIRECTORIES, groupOfProfile, RESTRICTIONS, type KioskKey } from '../kiosk-keys.js';
import type { Environment, Places } from '../locations.js';

/** Each costs two files to watch, and to read at every change. */
const MAX_ADDED = 200;

/** Separated by commas. A backslash takes the next character as it is. */
export function itemsOf({ value, origin }: Setting, problems: Problem[]): string[] {
  const items = (value.match(/(?:\\.|[^,\\])+/gs) ?? []).map((item) => item.replace(/\\(.)/gs, '$1'));
  if (origin && /, | ,/.test(value))
    problems.push({ ...origin, message: 'a space beside a comma is part of the name. Remove it.' });
  return items;
}

export class Kiosk {
  readonly #layers: readonly LoadedLayer[];
  readonly #env: Environment;
  readonly #problems: Problem[];

  /** Adds to `problems` as it comes across them. */
  constructor(layers: readonly LoadedLayer[], env: Environment, problems: Problem[]) {
    this.#layers = layers;
    this.#env = env;
    this.#problems = problems;
  }

  /** Whether the variable is set, and by the one user who may. */
  isSwitchedOffBy(variable: 'TDE_KIOSK_NO_PROFILES' | 'TDE_KIOSK_NO_RESTRICTIONS'): boolean {
    if (!this.#env[variable]) return false;
    const admin = this.#entry(DIRECTORIES, 'kioskAdmin');
    const [, user, host] = /^([^:]*):(.*)$/s.exec(admin.value) ?? [];
    if (user !== undefined) return user === thisUser()?.username && (host === '' || host === hostname());
    if (admin.value !== '')
      this.#warn(admin, 'kioskAdmin is ignored. Write USER:HOST, or USER: for any host.');
    return false;
  }

  mapFile(): string | undefined {
    return this.#path('userProfileMapFile');
  }

  /** `profiles` has the strongest first. As in TDE, the weakest is added first, and a folder that is there stays put. */
  addTo(places: Places, profiles: readonly string[]): Places {
    const prefixes = [...places.prefixes];
    const folders = [...places.folders];
    const parent = this.#path('profileDirsPrefix');
    let room = MAX_ADDED;
    const add = (list: string[], paths: readonly string[], inFront: boolean, source: Setting): void => {
      for (const path of paths) {
        if (room < 0 || list.includes(path) || (list === prefixes && path === places.user)) continue;
        if (--room >= 0) list.splice(inFront ? 0 : list.length, 0, path);
        else this.#warn(source, `only ${MAX_ADDED} folders can be added. Those from ${path} on are ignored.`);
      }
    };

    for (const profile of [undefined, ...profiles.slice().reverse()]) {
      const isProfile = profile !== undefined;
      const group = isProfile ? groupOfProfile(profile) : DIRECTORIES;
      const listed = this.#entry(group, 'prefixes');
      if (isProfile && listed.value === '' && parent !== undefined)
        add(prefixes, [resolve(join(parent, profile))], true, this.#entry(DIRECTORIES, 'profileDirsPrefix'));
      else add(prefixes, this.#absolute(itemsOf(listed, this.#problems), listed), isProfile, listed);

      // TDE knows neither variables nor escaped commas in this one.
      const direct = this.#entry(group, 'dir_config');
      const paths = (direct.unexpanded ?? direct.value).split(',');
      add(folders, this.#absolute(paths, direct), isProfile, direct);
    }
    return { user: places.user, prefixes, folders };
  }

  /** The entry that takes the user's folder away, if there is one. */
  restriction(): Origin | undefined {
    const entry = this.#entry(RESTRICTIONS, 'config');
    // To TDE, all else is false.
    if (/^(true|on|yes|[+-]?0*[1-9]\d*)$/.test(entry.value)) return undefined;
    if (!/^(false|off|no|0)$/i.test(entry.value))
      this.#warn(entry, `config=${entry.value.slice(0, 60)} counts as false. Write true or false.`);
    return entry.origin;
  }

  #entry(group: string, key: KioskKey): Setting {
    return resolveEntry({ layers: this.#layers, ignoresLocks: false }, group, key, this.#env);
  }

  #path(key: KioskKey): string | undefined {
    const entry = this.#entry(DIRECTORIES, key);
    return this.#absolute([entry.value], entry).at(0);
  }

  /** To TDE, a relative path is another folder in each program. */
  #absolute(paths: readonly string[], source: Setting): string[] {
    const relative = paths.find((path) => path !== '' && !isAbsolute(path));
    if (relative !== undefined)
      this.#warn(source, `"${relative.slice(0, 60)}" is ignored. Write a path that starts with "/".`);
    return paths.filter((path) => isAbsolute(path)).map((path) => resolve(path));
  }

  #warn({ origin }: Setting, message: string): void {
    if (origin) this.#problems.push({ ...origin, message });
  }
}
