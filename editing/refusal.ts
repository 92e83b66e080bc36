// Why something that the user asked for cannot be done. Nothing has been changed.
import type { SpecKey } from '../config/keys.js';
import type { Fault } from '../matcher/syntax/spec-error.js';
import type { FileRule, NeighbourFault } from '../policy/model/file-rule.js';

/** A list of another program that cannot be imported. */
export type ForeignFormat =
  | 'JSON'
  | 'XML'
  | 'YAML'
  | 'JetBrains'
  | 'rsync'
  | 'Mercurial'
  | 'Bazaar'
  | 'Samba'
  | 'Docker'
  | 'CVS'
  | 'Nextcloud'
  | 'Borg'
  | 'MEGA'
  | 'git attributes'
  | 'dot-hidden'
  | 'settings'
  | 'script'
  | 'binary'
  | 'unknown';

const MOVE_FAULTS = [
  'missing source',
  'immovable',
  'inside another source',
  'no target folder',
  'bad name',
  'into itself',
  'name taken',
  'name needed twice',
  'not writable',
  'copy differs',
] as const;

/** Why files cannot be moved or copied. */
export type MoveFault = (typeof MOVE_FAULTS)[number];

export type Reason =
  | { readonly kind: 'remote address'; readonly address: string }
  | { readonly kind: 'cannot list' | 'cannot read'; readonly path: string; readonly problem: string }
  | {
      readonly kind: 'no folder given' | 'not a folder';
      readonly place: 'in' | 'under';
      readonly path: string;
    }
  | { readonly kind: 'invalid pattern'; readonly fault: Fault }
  | { readonly kind: 'bad neighbour'; readonly fault: NeighbourFault }
  | { readonly kind: 'slash in name'; readonly rule: FileRule; readonly meant: readonly FileRule[] }
  | { readonly kind: 'unspellable path' }
  | {
      readonly kind: 'no such number';
      readonly list: SpecKey;
      readonly number: number;
      readonly count: number;
    }
  | { readonly kind: 'no such pattern'; readonly list: SpecKey; readonly pattern: string }
  | { readonly kind: 'several rules'; readonly numbers: readonly number[] }
  | { readonly kind: 'unknown set'; readonly name: string }
  | { readonly kind: 'foreign format'; readonly path: string; readonly format: ForeignFormat }
  | { readonly kind: 'broken JSON'; readonly path: string; readonly line: number }
  | { readonly kind: 'mixed encodings' | 'workspace without folders'; readonly path: string }
  | { readonly kind: MoveFault; readonly path: string }
  | { readonly kind: 'nothing to undo' };

export class Refusal extends Error {
  constructor(readonly reason: Reason) {
    super(reason.kind);
  }
}

export const isMoveFault = (reason: Reason): reason is Reason & { kind: MoveFault } =>
  MOVE_FAULTS.includes(reason.kind as MoveFault);
