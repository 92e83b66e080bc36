// The first page: what needs the user's attention, the sets, the user's own rules, and the advanced switches.
import type Adw from 'gi://Adw?version=1';
import type Gio from 'gi://Gio';
import type Gtk from 'gi://Gtk?version=4.0';
import { ask, type Changer } from './command.js';
import type { FileRule, ShapedRule, State } from './protocol.js';
import { RuleDialog } from './rule-dialog.js';
import { SetsGroup } from './sets-group.js';
import { build, chooseFolder, followSwitch, nameControl, plain, Rows } from './templates.js';
import { _, detailsOfRule, fill, quoted, shortPath, titleOfRule } from './words.js';

/** A list with more rows takes seconds to lay out. */
const MAX_ROWS = 200;

interface Widgets {
  page: Adw.PreferencesPage;
  notices: Adw.PreferencesGroup;
  sets: Adw.PreferencesGroup;
  git: Gtk.Switch;
  rules: Adw.PreferencesGroup;
  dotHidden: Gtk.Switch;
  wildcards: Gtk.Switch;
  hiddenFiles: Adw.ExpanderRow;
}

interface SwitchRow {
  row: Adw.ActionRow;
  toggle: Gtk.Switch;
  lock: Gtk.Image;
  edit: Gtk.Button;
  mend: Gtk.Button;
}

interface ButtonRow {
  row: Adw.ActionRow;
  icon: Gtk.Image;
  button: Gtk.Button;
}

interface Notice {
  readonly title: string;
  readonly text: string;
  readonly action?: 'set up' | 'stop showing';
}

function noticesOf({ parts, dialogsShowHidden, brokenFile, hasNodeMoved }: State): Notice[] {
  const has = (state: string): boolean => parts.some((part) => part.state === state);
  const notices: (Notice | false)[] = [
    hasNodeMoved && {
      title: _('Setting up is needed again'),
      text: _('A program that Hidden Files needs has been moved.'),
      action: 'set up',
    },
    parts.every(({ state }) => state === 'not set up') && {
      title: _('Your file manager is not set up yet'),
      text: _('Until then, it does not follow these settings.'),
      action: 'set up',
    },
    has('awaits login') && {
      title: _('Log in again to finish'),
      text: _('Until then, some file managers do not follow these settings.'),
    },
    has('login missed it') && {
      title: _('Your login did not load Hidden Files'),
      text: _('Set it up for this kind of session, and then log in again.'),
      action: 'set up',
    },
    dialogsShowHidden && {
      title: _('Open and Save dialogs show hidden files'),
      text: _('While that is switched on, they hide nothing.'),
      action: 'stop showing',
    },
    brokenFile !== undefined && {
      title: _('The settings file has a mistake in it'),
      text: fill(_('Some rules in %s cannot be read.'), quoted([shortPath(brokenFile)])),
    },
  ];
  return notices.filter((notice) => notice !== false);
}

/** In an order that does not change when a rule is switched off, and so moves to the end of its list. */
const sorted = (rules: State['rules']): State['rules'] =>
  rules
    .slice(0, 10 * MAX_ROWS)
    .map((rule) => ({
      rule,
      key: [rule.rule.pattern === '.*' ? '' : titleOfRule(rule), detailsOfRule(rule)].join('\n'),
    }))
    .sort((a, b) => a.key.localeCompare(b.key))
    .slice(0, MAX_ROWS)
    .map(({ rule }) => rule);

interface Others {
  readonly folder: () => Gio.File;
  readonly showFolder: (folder: Gio.File) => void;
  readonly setUp: () => void;
}

export class RulesPage {
  readonly #ui = build<Widgets>('rules-page');
  readonly #window: Gtk.Window;
  readonly #change: Changer;
  readonly #others: Others;
  readonly #notices = new Rows(this.#ui.notices);
  readonly #sets: SetsGroup;
  readonly #rules = new Rows(this.#ui.rules);
  readonly #hiddenFiles = new Rows(this.#ui.hiddenFiles);
  /** Sets the position of a switch: of each rule by its content, and of the fixed switches by their ids. */
  readonly #positions = new Map<string, (isOn: boolean) => void>();

  constructor(window: Gtk.Window, change: Changer, others: Others) {
    this.#window = window;
    this.#change = change;
    this.#others = others;
    const { sets, git, dotHidden, wildcards } = this.#ui;
    this.#sets = new SetsGroup(sets, change, others.showFolder);
    const switchGit = (isOn: boolean): Promise<void> =>
      change(
        ask('switchGit', isOn),
        isOn ? _('What Git ignores is now hidden') : _('What Git ignores is shown again'),
      );
    const switchLists = (): Promise<void> =>
      change(
        ask('switchDotHidden', !dotHidden.active ? 'off' : wildcards.active ? 'on' : 'names'),
        _('The setting has been changed'),
      );
    this.#positions
      .set('git', followSwitch(git, switchGit))
      .set('dotHidden', followSwitch(dotHidden, switchLists))
      .set('wildcards', followSwitch(wildcards, switchLists));
  }

  get widget(): Gtk.Widget {
    return this.#ui.page;
  }

  edit(rule?: ShapedRule): void {
    new RuleDialog(this.#window, this.#others.folder(), this.#change, rule);
  }

  show(state: State): void {
    const ui = this.#ui;
    const keyOf = ({ rule }: ShapedRule): string => JSON.stringify({ ...rule, enabled: true });
    const notices = noticesOf(state);
    ui.notices.visible = notices.length > 0;
    this.#notices.show(notices, (notice) => this.#noticeRow(notice));

    this.#sets.show(state);
    // The rows do not depend on the switches' positions, so a switch keeps the focus and its movement.
    const rules = sorted(state.rules);
    this.#rules.show(
      rules.map((shaped) => ({ ...shaped, rule: { ...shaped.rule, enabled: true } })),
      (shaped) => this.#ruleRow(keyOf(shaped), shaped),
    );
    ui.rules.description =
      state.rules.length > rules.length
        ? fill(_('Only the first %d of your %d rules are listed here.'), rules.length, state.rules.length)
        : rules.length > 0
          ? ''
          : _('There is no rule, so even names that start with a dot are shown.');
    ui.hiddenFiles.visible = state.hiddenFiles.length > 0;
    this.#hiddenFiles.show(state.hiddenFiles.slice(0, MAX_ROWS), ({ path, uri }) => {
      const { row, button } = this.#buttonRow(
        shortPath(path),
        '',
        _('Show'),
        () => void this.#change(ask('unhide', uri), _('The item is shown again')),
      );
      nameControl(button, fill(_('Show %s'), quoted([shortPath(path)])));
      return row;
    });

    const position = (key: string, isOn: boolean): void => this.#positions.get(key)!(isOn);
    for (const shaped of rules) position(keyOf(shaped), shaped.rule.enabled);
    position('git', state.git.value);
    position('dotHidden', state.dotHidden.value !== 'off');
    position('wildcards', state.dotHidden.value === 'on');
    ui.git.sensitive = !state.git.isLocked;
    ui.dotHidden.sensitive = !state.dotHidden.isLocked;
    ui.wildcards.sensitive = !state.dotHidden.isLocked && state.dotHidden.value !== 'off';
  }

  #ruleRow(key: string, shaped: State['rules'][number]): Gtk.Widget {
    const { rule, isLocked, missingFolder } = shaped;
    const title = titleOfRule(shaped);
    const { row, lock, edit, mend, toggle } = build<SwitchRow>('switch-row');
    const missing = missingFolder === undefined ? [] : [`<b>${plain(_('Its folder is missing.'))}</b>`];
    row.set({ title: plain(title), subtitle: [...missing, plain(detailsOfRule(shaped))].join(' ') });
    lock.visible = isLocked;
    toggle.sensitive = !isLocked;
    mend.visible = !isLocked && missingFolder !== undefined;
    edit.visible = !isLocked && !mend.visible;
    nameControl(toggle, title);
    nameControl(edit, fill(_('Edit: %s'), title));
    const switchRule = (isOn: boolean): Promise<void> =>
      this.#change(
        ask('switchRule', rule, isOn),
        isOn ? _('The rule is switched on') : _('The rule is switched off'),
      );
    this.#positions.set(key, followSwitch(toggle, switchRule));
    edit.connect('clicked', () => this.edit({ ...shaped, rule: { ...rule, enabled: toggle.active } }));
    mend.connect('clicked', () => this.#mend({ ...rule, enabled: toggle.active }, missingFolder!));
    return row;
  }

  #mend(rule: FileRule, missingFolder: string): void {
    const { question } = build<{ question: Adw.MessageDialog }>('missing-folder');
    question.body = fill(
      _(
        '%s has been renamed, moved or deleted, or its disk is not plugged in. Until it is back, this rule does nothing.',
      ),
      quoted([shortPath(missingFolder)]),
    );
    question.transient_for = this.#window;
    question.connect('response', (_question, response: string) => {
      if (response === 'remove') void this.#change(ask('removeRule', rule), _('The rule has been removed'));
      if (response === 'choose')
        chooseFolder(
          this.#window,
          this.#others.folder(),
          (folder) =>
            void this.#change(
              ask('relocate', missingFolder, folder.get_uri()),
              _('The rule has been changed'),
            ),
        );
    });
    question.present();
  }

  #buttonRow(title: string, subtitle: string, label: string | undefined, onClick: () => void): ButtonRow {
    const widgets = build<ButtonRow>('button-row');
    widgets.row.set({ title: plain(title), subtitle: plain(subtitle) });
    widgets.button.set({ label: label ?? '', visible: label !== undefined });
    widgets.button.connect('clicked', onClick);
    return widgets;
  }

  #noticeRow({ title, text, action }: Notice): Gtk.Widget {
    const label = action && { 'set up': _('Set Up'), 'stop showing': _('Switch Off') }[action];
    const { row, icon } = this.#buttonRow(title, text, label, () => {
      if (action === 'set up') this.#others.setUp();
      else void this.#change(ask('stopShowingHidden'), _('Dialogs hide files again'));
    });
    icon.visible = true;
    return row;
  }
}
