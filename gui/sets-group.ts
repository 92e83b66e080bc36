// The sets on the first page. Each has its switch and its count, and unfolds to examples from the user's own folders.
import type Adw from 'gi://Adw?version=1';
import Gio from 'gi://Gio';
import type Gtk from 'gi://Gtk?version=4.0';
import { ask, askAndFollow, type Changer } from './command.js';
import type { Example, SetCounts, State } from './protocol.js';
import {
  build,
  exampleRow,
  followSwitch,
  linkRow,
  nameControl,
  plain,
  Rows,
  showMessage,
  textRow,
} from './templates.js';
import { _, describeSetCount, describeWork, fill, quoted } from './words.js';

const MAX_SUGGESTED = 3;
const NOTHING = { count: 0, examples: [] };

type SetState = State['sets'][number];

interface SetRow {
  readonly row: Adw.ExpanderRow;
  readonly toggle: Gtk.Switch;
  readonly lock: Gtk.Image;
  readonly details: Rows;
  readonly position: (isOn: boolean) => void;
}

export class SetsGroup {
  readonly #group: Adw.PreferencesGroup;
  readonly #change: Changer;
  readonly #showFolder: (folder: Gio.File) => void;
  readonly #rows = new Map<string, SetRow>();
  #sets: readonly SetState[] = [];
  #counts: SetCounts = { sets: {}, isDone: false, isComplete: false };
  /** The rules and switches under which the counts were made. A change of those starts a new count. */
  #countedFor = '';

  constructor(group: Adw.PreferencesGroup, change: Changer, showFolder: (folder: Gio.File) => void) {
    this.#group = group;
    this.#change = change;
    this.#showFolder = showFolder;
  }

  show({ sets, areSetsLocked, rules, git, dotHidden }: State): void {
    this.#sets = sets;
    for (const set of sets) {
      const { toggle, lock, position } = this.#rows.get(set.name) ?? this.#addRow(set);
      lock.visible = areSetsLocked;
      toggle.sensitive = !areSetsLocked;
      position(set.isOn);
    }
    this.#showCounts();
    const settings = JSON.stringify([rules, git, dotHidden]);
    if (settings === this.#countedFor) return;
    this.#countedFor = settings;
    const take = (counts: SetCounts): void => {
      if (settings !== this.#countedFor) return;
      this.#counts = counts;
      this.#showCounts();
    };
    const count = (): void =>
      void askAndFollow(take, 'survey').then(take, () => take({ sets: {}, isDone: true, isComplete: false }));
    // The window is drawn first, since the walk takes a core.
    setTimeout(count, 0);
  }

  #addRow({ name, title, holdsWork }: SetState): SetRow {
    const { row, toggle, lock } = build<SetRow>('set-row');
    row.title = plain(_(title));
    row.connect('notify::expanded', () => this.#showCounts());
    nameControl(toggle, _(title));
    const position = followSwitch(toggle, (isOn) => {
      const said = fill(isOn ? _('“%s” is switched on') : _('“%s” is switched off'), _(title));
      if (isOn && holdsWork)
        showMessage(row.root as Gtk.Window, _('These Files Hold Your Work'), describeWork());
      return this.#change(ask('switchSet', name, isOn), said);
    });
    this.#group.add(row);
    const added = { row, toggle, lock, position, details: new Rows(row) };
    this.#rows.set(name, added);
    return added;
  }

  #showCounts(): void {
    const foundBy = ({ name }: SetState) => this.#counts.sets[name] ?? NOTHING;
    for (const set of this.#sets) {
      const { row, details } = this.#rows.get(set.name)!;
      row.subtitle = plain(describeSetCount(set.isOn, foundBy(set), this.#counts));
      if (row.expanded)
        details.show([undefined, ...foundBy(set).examples], (example) => this.#detailRow(set, example));
    }
    const best = this.#sets
      .filter((set) => foundBy(set).count > 0)
      .sort((a, b) => foundBy(b).count - foundBy(a).count)
      .slice(0, MAX_SUGGESTED);
    this.#group.description = plain(
      best.length > 0 && !this.#sets.some(({ isOn }) => isOn)
        ? fill(_('These would hide the most: %s'), quoted(best.map(({ title }) => _(title))))
        : _('Unfold a set to see examples from your own folders.'),
    );
  }

  /** With no example, the row says what the set covers. */
  #detailRow({ description, typicalNames, holdsWork }: SetState, example?: Example): Gtk.Widget {
    if (example)
      return linkRow(exampleRow(example), 'go-next-symbolic', () =>
        this.#showFolder(Gio.File.new_for_uri(example.folder)),
      );
    return textRow(
      _(description),
      [fill(_('Such as %s'), typicalNames), ...(holdsWork ? [describeWork()] : [])].join('\n'),
    );
  }
}
