// Which hidden names of one folder go along with the names that are moved or copied, and under which names.
import { groupBy } from '../../files/group-by.js';
import type { RawPath } from '../../files/raw-path.js';
import type { Listing } from '../../files/read-names.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import type { Ownership } from '../../policy/queries/listings.js';

export interface Companion {
  readonly name: RawPath;
  readonly newName: RawPath;
  readonly owner: RawPath;
  /** An owner stays in the old folder, so this companion has to stay too. */
  isShared: boolean;
}

/** The stem of the owner's new name. If the ending changes too, as from a.CR2 to b.dng, as many endings go as the old name had. */
function newStemOf({ owner, ownerStem }: Ownership, newName: RawPath): RawPath {
  const ending = textOf(owner.slice(ownerStem));
  let stem = textOf(newName);
  if (stem.toLowerCase().endsWith(ending.toLowerCase()))
    return rawPathOf(stem.slice(0, stem.length - ending.length));
  for (let dots = ending.split('.').length - 1; dots > 0; dots--) stem = stem.replace(/(?<=.)\.[^.]*$/s, '');
  return rawPathOf(stem);
}

/** `chosen` has the new name of each name that the user has chosen. */
export function companionsOf(
  chosen: ReadonlyMap<RawPath, RawPath>,
  listing: Listing,
  all: readonly Ownership[],
): Companion[] {
  const names = new Set(listing.names);
  const folders = new Set(listing.folders.map((index) => listing.names[index]));
  // A rule that ignores case pairs A.jpg with a.xmp, but not if A.jpg has an A.xmp of its own.
  const ownerships = all.filter(({ companion, companionStem, owner, ownerStem }) => {
    const spelledAlike = owner.slice(0, ownerStem).concat(companion.slice(companionStem));
    return spelledAlike === companion || !names.has(spelledAlike);
  });
  const byOwner = groupBy(ownerships, ({ owner }) => owner);
  const going = new Map(chosen);
  const companions = new Map<RawPath, Companion>();
  // The loop also gets the companions that it adds, whose own companions go along too.
  for (const [owner, ownersNewName] of going)
    for (const ownership of byOwner.get(owner) ?? []) {
      const { companion: name, companionStem } = ownership;
      if (going.has(name)) continue;
      // A saved page refers to its folder by name.
      const keepsName = ownersNewName === owner || folders.has(name);
      const newName = keepsName
        ? name
        : newStemOf(ownership, ownersNewName).concat(name.slice(companionStem));
      going.set(name, newName);
      companions.set(name, { name, newName, owner, isShared: false });
    }
  const staying = new Set([...byOwner.keys()].filter((owner) => !going.has(owner)));
  for (const owner of staying)
    for (const { companion } of byOwner.get(owner) ?? [])
      if (companions.has(companion)) {
        companions.get(companion)!.isShared = true;
        staying.add(companion);
      }
  return [...companions.values()];
}
