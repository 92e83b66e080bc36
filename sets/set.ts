// sets/ has the ready-made sets, one file each, as data. A set hides nothing that a person wrote: a name that could be
// a person's own is hidden only beside the file that it belongs to.

export interface SetRule {
  /** A wildcard for the name. */
  readonly pattern: string;
  /** A wildcard for a neighbour. Where both begin with a star, the star is the same text in both. */
  readonly beside?: string;
  /** Only folders, or all but folders. */
  readonly files?: 'folders' | 'others';
  readonly anyCase?: true;
}

export interface SetData {
  /** The window translates these two. */
  readonly title: string;
  readonly description: string;
  readonly rules: readonly SetRule[];
}
