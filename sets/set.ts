// sets/ has the ready-made sets, one file each, as data. A set hides nothing that a person wrote, unless it
// says that it holds work. A name that could be a person's own is hidden only beside the file that it belongs to.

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
  /** Names that show a user what the set covers. */
  readonly typicalNames: string;
  /** The files hold a person's edits, so the user is told that they stay behind when the visible file is moved. */
  readonly holdsWork?: true;
  readonly rules: readonly SetRule[];
}
