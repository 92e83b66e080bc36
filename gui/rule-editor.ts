// The dialog for one rule. Each edit runs `rules add --dry-run`, and only confirming runs `rules add`.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import Gtk from 'gi://Gtk?version=4.0';
import { run } from './command.js';
import type { RuleState } from './state.js';
import {
  button,
  checkButton,
  column,
  named,
  padded,
  row,
  say,
  scrolled,
  text,
  withoutKey,
} from './widgets.js';

const PAUSE_MS = 150;
const MOST_NAMES = 200;

/** Each choice, with its flag of `rules add`. The first is the default, and needs none. */
const CHOICES = {
  _Action: {
    'Hide files and folders': '',
    'Hide only folders': '--directory',
    'Hide only files': '--file',
    'Always show': '--show',
  },
  _Where: {
    'By name, in every folder': '',
    'By name, in the folder below': '--in',
    'By whole path': '--path',
  },
  _Kind: {
    'Wildcard, such as *.bak': '',
    'Part of the name': '--substring',
    'Regular expression': '--regex',
  },
  Ca_se: {
    'Must be the same': '',
    'Ignore case': '--ignore-case',
    'Ignore case and accents': '--equivalence',
  },
};

interface Preview {
  readonly entries: number;
  readonly hides: readonly string[];
  readonly shows: readonly string[];
  readonly advice: readonly string[];
}

/** Where the last rule was tried out. */
let lastFolder = GLib.get_home_dir();

const printable = (name: string): string => name.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '\ufffd');

export class RuleEditor {
  readonly #window: Gtk.Window;
  readonly #pattern = new Gtk.Entry({ hexpand: true, activates_default: true, placeholder_text: '*.bak' });
  readonly #folder = new Gtk.Entry({ hexpand: true, activates_default: true });
  readonly #invert = checkButton('For all that does _not match');
  readonly #choices: { readonly list: Gtk.DropDown; readonly flags: readonly string[] }[] = [];
  readonly #advice = text('', 'warning');
  readonly #summary = text('', 'heading');
  readonly #names = Object.assign(padded(text('')), { yalign: 0 });
  readonly #confirm: Gtk.Button;
  /** The flag that takes the edited rule away, by its number at that moment. */
  readonly #replacing: () => string[];
  #trying = new Gio.Cancellable();

  constructor(parent: Gtk.Window, old: RuleState | undefined, rulesNow: () => readonly RuleState[]) {
    this.#replacing = () => {
      const rule = old && rulesNow().find(({ key, text }) => key === old.key && text === old.text);
      return rule ? ['--replace', `${rule.key}:${rule.number}`] : [];
    };
    this.#pattern.text = old?.pattern ?? '';
    this.#folder.text = old?.folder ?? lastFolder;
    this.#invert.active = old?.flags.includes('--invert') ?? false;
    const oldFlags = old
      ? [...old.listFlags, ...old.flags].map((flag) => (flag === '--path' && old.folder ? '--in' : flag))
      : [];

    const form = new Gtk.Grid({ row_spacing: 8, column_spacing: 12 });
    let line = 0;
    const add = (label: string, field: Gtk.Widget, holder = field): void => {
      form.attach(
        new Gtk.Label({ label, use_underline: true, mnemonic_widget: field, xalign: 1 }),
        0,
        line,
        1,
        1,
      );
      form.attach(holder, 1, line++, 1, 1);
      named(field, withoutKey(label));
    };
    add('_Pattern', this.#pattern);
    for (const [label, choices] of Object.entries(CHOICES)) {
      const [list, flags] = [Gtk.DropDown.new_from_strings(Object.keys(choices)), Object.values(choices)];
      list.selected = Math.max(
        0,
        flags.findIndex((flag) => oldFlags.includes(flag)),
      );
      list.connect('notify::selected', () => this.#tryOut());
      this.#choices.push({ list, flags });
      add(label, list);
    }
    form.attach(this.#invert, 1, line++, 1, 1);
    add(
      '_Folder',
      this.#folder,
      row(
        this.#folder,
        button('C_hoose…', () => this.#chooseFolder()),
      ),
    );
    for (const entry of [this.#pattern, this.#folder]) entry.connect('changed', () => this.#tryOut());
    this.#invert.connect('toggled', () => this.#tryOut());

    this.#confirm = button(old ? 'Sa_ve' : 'A_dd', () => void this.#save(), 'suggested-action');
    const buttons = Object.assign(
      row(
        button('_Cancel', () => this.#window.close()),
        this.#confirm,
      ),
      { halign: Gtk.Align.END },
    );
    this.#window = new Gtk.Window({
      title: old ? 'Edit Rule' : 'New Rule',
      transient_for: parent,
      modal: true,
      default_width: 520,
      default_height: 560,
      default_widget: this.#confirm,
      child: padded(column(form, this.#advice, this.#summary, scrolled(this.#names), buttons)),
    });
    const keys = new Gtk.ShortcutController();
    keys.add_shortcut(
      Gtk.Shortcut.new(Gtk.ShortcutTrigger.parse_string('Escape'), Gtk.NamedAction.new('window.close')),
    );
    this.#window.add_controller(keys);
    this.#window.connect('close-request', () => (this.#trying.cancel(), false));
    this.#tryOut();
    this.#window.present();
    this.#pattern.grab_focus();
  }

  get #folderPath(): string {
    return GLib.canonicalize_filename(
      this.#folder.text.replace(/^~(?=\/|$)/, () => GLib.get_home_dir()),
      GLib.get_home_dir(),
    );
  }

  #run(more: readonly string[], cancellable?: Gio.Cancellable): Promise<string> {
    const folder = this.#folderPath;
    const flags = this.#choices
      .map(({ list, flags }) => flags[list.selected])
      .filter(Boolean)
      .map((flag) => (flag === '--in' ? `--in=${folder}` : flag));
    const args = [
      'rules',
      'add',
      ...flags,
      ...(this.#invert.active ? ['--invert'] : []),
      ...this.#replacing(),
      ...more,
    ];
    const isThere = GLib.file_test(folder, GLib.FileTest.IS_DIR);
    if (!isThere && cancellable) return Promise.reject(new Error(`There is no folder ${folder}.`));
    return run([...args, '--', this.#pattern.text], isThere ? folder : undefined, cancellable);
  }

  #tryOut(): void {
    this.#trying.cancel();
    const trying = (this.#trying = new Gio.Cancellable());
    const show = (summary: string, advice: string, names = ''): void => {
      if (trying.is_cancelled()) return;
      this.#summary.set_text(summary);
      this.#names.set_text(names);
      say(this.#advice, advice);
    };
    this.#confirm.sensitive = this.#pattern.text !== '';
    if (this.#pattern.text === '') return show('Type a pattern to see what it would hide in that folder', '');
    const showPreview = (json: string): void => {
      const { entries, hides, shows, advice } = JSON.parse(json) as Preview;
      const counts = [`hide ${hides.length}`, `show ${shows.length}`].filter(
        (count) => !count.endsWith(' 0'),
      );
      const names = [...hides, ...shows.map((name) => (hides.length > 0 ? `${name}  (shown)` : name))];
      show(
        counts.length > 0
          ? `Would ${counts.join(' and ')} of ${entries} in that folder`
          : 'Would change nothing in that folder',
        advice.join('\n'),
        [...names.slice(0, MOST_NAMES).map(printable), ...(names.length > MOST_NAMES ? ['…'] : [])].join(
          '\n',
        ),
      );
    };
    setTimeout(() => {
      if (!trying.is_cancelled())
        this.#run(['--dry-run', '--json'], trying).then(showPreview, (error: Error) =>
          show('No preview', error.message),
        );
    }, PAUSE_MS);
  }

  #chooseFolder(): void {
    const chooser = new Gtk.FileChooserDialog({
      title: 'Choose a Folder',
      action: Gtk.FileChooserAction.SELECT_FOLDER,
      transient_for: this.#window,
      modal: true,
    });
    chooser.add_button('_Cancel', Gtk.ResponseType.CANCEL);
    chooser.add_button('_Choose', Gtk.ResponseType.ACCEPT);
    chooser.set_default_response(Gtk.ResponseType.ACCEPT);
    chooser.set_current_folder(Gio.File.new_for_path(this.#folderPath));
    chooser.connect('response', (_, response: Gtk.ResponseType) => {
      if (response === Gtk.ResponseType.ACCEPT)
        this.#folder.text = chooser.get_file()?.get_path() ?? this.#folder.text;
      chooser.destroy();
    });
    chooser.present();
  }

  async #save(): Promise<void> {
    this.#trying.cancel();
    this.#confirm.sensitive = false;
    try {
      await this.#run([]);
      lastFolder = this.#folderPath;
      this.#window.close();
    } catch (error) {
      say(this.#advice, (error as Error).message);
      this.#confirm.sensitive = true;
    }
  }
}
