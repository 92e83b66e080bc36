// The dialog for one rule. Each edit is tried on the user's files, and only confirming saves anything.
import type Adw from 'gi://Adw?version=1';
import Gio from 'gi://Gio';
import type Gtk from 'gi://Gtk?version=4.0';
import { ask, askAndFollow, type Changer, type Failure } from './command.js';
import type { ForEachPart, Form, LeftOutOfForm, Preview, ShapedRule, Trial } from './protocol.js';
import { build, chooseFolder, exampleRow, nameByLabel, plain, Rows } from './templates.js';
import {
  _,
  describeDoubt,
  describePreview,
  describeProblem,
  fill,
  nameOfFolder,
  pathOfFolder,
  titleOfRule,
} from './words.js';

const PAUSE_MS = 150;

// The choices of each list, in the order of rule-dialog.ui.
const KINDS = ['ends', 'named', 'contains', 'starts'] as const;
const LANGUAGES = ['plain', 'wildcard', 'regex'] as const;
const PLACES = ['everywhere', 'in', 'under'] as const;
const FILES = ['any', 'others', 'folders'] as const;
const LETTERS = ['case-insensitive', 'case-sensitive', 'equivalence'] as const;

interface Widgets
  extends
    Record<'kind' | 'language' | 'place' | 'files' | 'letters', Adw.ComboRow>,
    Record<'wholePath' | 'exception' | 'invert', Gtk.Switch> {
  window: Adw.Window;
  confirm: Gtk.Button;
  text: Adw.EntryRow;
  hint: Gtk.Label;
  advice: Adw.ActionRow;
  repair: Gtk.Button;
  folderRow: Adw.ActionRow;
  previewGroup: Adw.PreferencesGroup;
  preview: Adw.ActionRow;
  more: Adw.ExpanderRow;
  beside: Adw.EntryRow;
  removeBar: Gtk.ActionBar;
  remove: Gtk.Button;
}

export class RuleDialog {
  readonly #ui = build<Widgets>('rule-dialog');
  readonly #examples = new Rows(this.#ui.previewGroup);
  readonly #change: Changer;
  readonly #old: ShapedRule | undefined;
  #folder: Gio.File;
  #repair: ShapedRule | undefined;
  #tries = 0;
  /** Whether the form as it stands can be saved. */
  #isValid = Promise.resolve(false);

  constructor(parent: Gtk.Window, folder: Gio.File, change: Changer, old?: ShapedRule) {
    const ui = this.#ui;
    this.#change = change;
    this.#old = old;
    this.#folder = folder;
    if (old) {
      ui.window.title = _('Edit Rule');
      ui.confirm.label = _('_Save');
      nameByLabel(ui.confirm);
      ui.removeBar.revealed = true;
      ui.remove.connect('clicked', () =>
        this.#finish(ask('removeRule', old.rule), _('The rule has been removed')),
      );
      this.#load(old);
    }
    for (const row of [ui.kind, ui.language, ui.place, ui.files, ui.letters])
      row.connect('notify::selected', () => this.#tryOut());
    for (const toggle of [ui.wholePath, ui.exception, ui.invert])
      toggle.connect('notify::active', () => this.#tryOut());
    for (const entry of [ui.text, ui.beside]) {
      entry.connect('changed', () => this.#tryOut());
      entry.connect('entry-activated', () => void this.#save());
    }
    const choose = (): void =>
      chooseFolder(ui.window, this.#folder, (chosen) => {
        this.#folder = chosen;
        this.#tryOut();
      });
    ui.folderRow.connect('activated', choose);
    ui.window.connect('close-request', () => void ask('preview'));
    ui.repair.connect('clicked', () => this.#load(this.#repair!));
    ui.confirm.connect('clicked', () => void this.#save());
    ui.window.transient_for = parent;
    this.#tryOut();
    ui.window.present();
    ui.text.grab_focus();
  }

  #load({ rule, shape, folder }: ShapedRule): void {
    const ui = this.#ui;
    // A comma or a space at an end would not survive being read as a list.
    const isPlain =
      shape.kind !== 'wildcard' &&
      shape.kind !== 'regex' &&
      rule.place !== 'path' &&
      !shape.texts.some((text) => /,|^\s|\s$/.test(text));
    const language = isPlain ? 'plain' : rule.patternType === 'regex' ? 'regex' : 'wildcard';
    const asWildcard =
      rule.patternType === 'substring' ? `*${rule.pattern.replace(/[*?[(\\]/g, '\\$&')}*` : rule.pattern;
    if (folder) this.#folder = Gio.File.new_for_uri(folder);
    const loaders: ForEachPart<() => unknown, 'folders' | 'enabled'> = {
      patternType: () => {
        ui.language.selected = LANGUAGES.indexOf(language);
        ui.kind.selected = Math.max(0, KINDS.indexOf(shape.kind as never));
      },
      pattern: () => (ui.text.text = isPlain ? shape.texts.join(', ') : asWildcard),
      place: () => {
        ui.place.selected = Math.max(0, PLACES.indexOf(rule.place as never));
        ui.wholePath.active = rule.place === 'path';
      },
      files: () => (ui.files.selected = FILES.indexOf(rule.files)),
      charHandling: () => (ui.letters.selected = LETTERS.indexOf(rule.charHandling)),
      action: () => (ui.exception.active = rule.action === 'show'),
      expectMatch: () => (ui.invert.active = !rule.expectMatch),
      beside: () => (ui.beside.text = rule.beside ?? ''),
    };
    for (const load of Object.values(loaders)) load();
    ui.more.expanded ||=
      !isPlain ||
      rule.beside !== undefined ||
      rule.action === 'show' ||
      !rule.expectMatch ||
      rule.files !== 'any';
  }

  /** `#load` has to set whatever this reads. */
  get #form(): Form & ForEachPart<unknown, LeftOutOfForm> {
    const ui = this.#ui;
    const language = LANGUAGES[ui.language.selected];
    return {
      kind: language === 'plain' ? KINDS[ui.kind.selected] : language,
      text: ui.text.text,
      place: language !== 'plain' && ui.wholePath.active ? 'path' : PLACES[ui.place.selected],
      folder: this.#folder.get_uri(),
      action: ui.exception.active ? 'show' : 'hide',
      files: FILES[ui.files.selected],
      charHandling: LETTERS[ui.letters.selected],
      expectMatch: !ui.invert.active,
      beside: ui.beside.text.trim() || undefined,
      replaces: this.#old?.rule,
    };
  }

  /** Shows the rows that bear on the form as it stands. */
  #arrange({ kind, place }: Form): void {
    const ui = this.#ui;
    const isPlain = kind !== 'wildcard' && kind !== 'regex';
    const hasFolder = place === 'in' || place === 'under';
    ui.kind.visible = ui.hint.visible = isPlain;
    ui.wholePath.sensitive = !isPlain;
    ui.place.sensitive = place !== 'path';
    ui.folderRow.set({ visible: hasFolder, subtitle: plain(pathOfFolder(this.#folder)) });
    ui.text.title = {
      ends: _('Ending, such as .bak'),
      named: _('Name, such as Thumbs.db'),
      contains: _('Text, such as copy'),
      starts: _('Beginning, such as tmp'),
      wildcard: _('Wildcard, such as report-??.*'),
      regex: _('Regular expression'),
    }[kind];
  }

  #tryOut(): void {
    const form = this.#form;
    const attempt = ++this.#tries;
    this.#arrange(form);
    const trying = async (): Promise<boolean> => {
      const isEmpty = !/[^\s,]/.test(form.text);
      if (!isEmpty) await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      if (attempt !== this.#tries) return false;
      const trial: Trial = isEmpty
        ? {}
        : await ask('tryRule', form).catch(({ problem }: Failure) => ({ problem }));
      const isValid = !isEmpty && !trial.problem;
      if (attempt !== this.#tries) return isValid;
      this.#show(trial, isValid);
      const show = (preview?: Preview): void => void (attempt === this.#tries && this.#showPreview(preview));
      this.#ui.preview.title = plain(_('Searching…'));
      this.#examples.show([], exampleRow);
      askAndFollow(show, 'preview', isValid ? form : undefined).then(
        show,
        ({ problem }: Failure) => (this.#ui.preview.title = plain(describeProblem(problem))),
      );
      return isValid;
    };
    this.#isValid = trying();
  }

  #show({ problem, doubt }: Trial, isValid: boolean): void {
    const ui = this.#ui;
    this.#repair = doubt?.repair;
    ui.confirm.sensitive = isValid;
    ui.advice.set({
      visible: Boolean(problem ?? doubt),
      title: plain(problem ? describeProblem(problem) : doubt ? describeDoubt(doubt.kind) : ''),
      subtitle: doubt?.repair ? plain(fill(_('You probably mean: %s'), titleOfRule(doubt.repair))) : '',
    });
    ui.repair.visible = this.#repair !== undefined;
  }

  #showPreview(preview: Preview | undefined): void {
    const folder = preview && nameOfFolder(Gio.File.new_for_uri(preview.folder));
    this.#ui.preview.title = plain(
      preview ? describePreview(preview, folder!) : _('As you type, this shows what the rule would hide'),
    );
    this.#examples.show((preview?.hides.count ? preview.hides : preview?.shows)?.examples ?? [], exampleRow);
  }

  async #save(): Promise<void> {
    const form = this.#form;
    if ((await this.#isValid) && this.#ui.window.visible)
      this.#finish(
        ask('addRule', form),
        this.#old ? _('The rule has been changed') : _('The rule has been added'),
      );
  }

  #finish(...change: Parameters<Changer>): void {
    this.#ui.window.close();
    void this.#change(...change);
  }
}
