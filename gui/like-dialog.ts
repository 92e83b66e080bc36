// The dialog of "Hide All Like This…". It starts on the narrowest choice, and shows what each choice would hide.
import type Adw from 'gi://Adw?version=1';
import Gio from 'gi://Gio';
import type Gtk from 'gi://Gtk?version=4.0';
import { ask } from './command.js';
import type { Likeness, Reach } from './protocol.js';
import { build, nameControl, plain, showFailure } from './templates.js';
import { _, describeHiding, describeWork, fill, nameOfFolder, quoted } from './words.js';

const KINDS = ['name', 'companion', 'ending', 'set'] as const;
const REACHES = ['in', 'under', 'everywhere'] as const;
const MAX_NAMED = 6;

type Choice = Likeness['kind'] | Reach;

interface Widgets extends Record<Choice, Gtk.CheckButton>, Record<`${Choice}Row`, Adw.ActionRow> {
  window: Adw.Window;
  confirm: Gtk.Button;
  what: Adw.PreferencesGroup;
  where: Adw.PreferencesGroup;
}

function titleOf({ kind, texts }: Likeness): string {
  const some = quoted(texts.slice(0, MAX_NAMED)) + (texts.length > MAX_NAMED ? ', …' : '');
  if (kind === 'set') return fill(_('All of the set %s'), quoted([_(texts[0])]));
  if (kind === 'companion') return fill(_('Names that add %s to the name of an item next to them'), some);
  return fill(kind === 'name' ? _('Items named %s') : _('Names that end with %s'), some);
}

export class LikeDialog {
  readonly #ui = build<Widgets>('like-dialog');

  constructor(application: Adw.Application) {
    const ui = this.#ui;
    ui.window.application = application;
    ui.confirm.connect('clicked', () => void this.#confirm());
    // A set holds everywhere. Going back to another choice starts on the narrowest place again.
    ui.set.connect('toggled', () => {
      ui.where.sensitive = !ui.set.active;
      ui[ui.set.active ? 'everywhere' : 'in'].active = true;
    });
    this.#load().catch((error: unknown) =>
      showFailure(ui.window, error).connect('response', () => ui.window.destroy()),
    );
  }

  #name(choice: Choice, title: string, subtitle = ''): void {
    this.#ui[`${choice}Row`].set({ title: plain(title), subtitle: plain(subtitle), visible: true });
    nameControl(this.#ui[choice], title);
  }

  async #load(): Promise<void> {
    const { folder, choices } = await ask('likenesses');
    const name = nameOfFolder(Gio.File.new_for_uri(folder));
    for (const choice of choices) {
      const { names, count } = choice.hides;
      const lines = [describeHiding(count, name), names.join(', ') + (count > names.length ? ', …' : '')];
      this.#name(choice.kind, titleOf(choice), lines.join('\n').trim());
      if (choice.holdsWork)
        this.#ui.set.connect(
          'toggled',
          () => (this.#ui.what.description = this.#ui.set.active ? plain(describeWork()) : ''),
        );
    }
    this.#name('in', fill(_('Only in %s'), quoted([name])));
    this.#name('under', fill(_('In %s and the folders inside it'), quoted([name])));
    this.#name('everywhere', _('Everywhere'));
    this.#ui.window.present();
    this.#ui.confirm.grab_focus();
  }

  async #confirm(): Promise<void> {
    const ui = this.#ui;
    ui.confirm.sensitive = false;
    try {
      await ask(
        'choose',
        KINDS.find((kind) => ui[kind].active)!,
        REACHES.find((reach) => ui[reach].active)!,
      );
      ui.window.destroy();
    } catch (error) {
      showFailure(ui.window, error);
      ui.confirm.sensitive = true;
    }
  }
}
