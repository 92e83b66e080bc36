// The window's three pages. Each action is one run of the command, after which all is read again.
import Gtk from 'gi://Gtk?version=4.0';
import Pango from 'gi://Pango';
import { run } from './command.js';
import { Following } from './following.js';
import { RuleEditor } from './rule-editor.js';
import type { RuleState, State } from './state.js';
import { button, checkButton, column, List, named, padded, row, say, text, withoutKey } from './widgets.js';

export const TITLE = 'Hidden Files';

const STATES: Readonly<Record<string, string>> = {
  now: 'Ready',
  'after a new login': 'After a new login',
  missing: 'Not set up',
};

const KEY_NAMES: Readonly<Record<string, string>> = {
  globalHiddenFileSpec: 'rules for names',
  hiddenDirectorySpec: 'rules for folders',
  hiddenPlainFileSpec: 'rules for files',
  hiddenPathSpec: 'rules for paths',
  hiddenDirectoryPathSpec: 'rules for paths of folders',
  hiddenPlainFilePathSpec: 'rules for paths of files',
  shownFileSpec: 'exceptions',
  shownPathSpec: 'exceptions for paths',
  readDotHidden: 'the switch for .hidden',
  dotHiddenWildcards: 'its wildcards',
  readGitIgnore: 'the switch for git',
};

export class SettingsWindow {
  readonly window: Gtk.Window;
  readonly #rules = new List('Rules', 'There is no rule, so even names that start with a dot are shown.');
  readonly #hidden = new List(
    'Files that you have hidden',
    'None. To hide a file, right-click it in your file manager.',
  );
  readonly #programs = new List('Programs', 'No file manager was found.');
  readonly #failure = text('', 'error');
  readonly #problems = text('', 'error');
  readonly #locks = text('', 'dim-label');
  readonly #last = text('', 'dim-label');
  readonly #setupOutput = Object.assign(text(''), { visible: false });
  readonly #agree = Object.assign(
    button('Add It for _Me', () => void this.#setUp('--yes')),
    { visible: false },
  );
  readonly #undo = button('_Undo', () => void this.#do('undo'));
  readonly #following = new Following(() => void this.#read());
  readonly #switches = new Map<string, Gtk.CheckButton>();
  #state: State | undefined;
  #readings = 0;
  /** A rule's number is another's once the list has changed, so one action waits for the list after the last. */
  #isBusy = false;
  #isShowing = false;

  constructor() {
    const isOn = (key: string): boolean => this.#switches.get(key)!.active;
    const dotHidden = (): string[] => [
      'dot-hidden',
      !isOn('readDotHidden') ? 'off' : isOn('dotHiddenWildcards') ? 'on' : 'names',
    ];
    const switches = [
      this.#switch('readDotHidden', "Hide what a folder's ._hidden file lists", dotHidden),
      Object.assign(this.#switch('dotHiddenWildcards', 'Take its lines as _wildcards', dotHidden), {
        margin_start: 24,
      }),
      this.#switch('readGitIgnore', 'Hide what _git ignores', () => [
        'git-ignore',
        isOn('readGitIgnore') ? 'on' : 'off',
      ]),
    ];
    const atEnd = (widget: Gtk.Widget): Gtk.Widget => Object.assign(widget, { halign: Gtk.Align.END });
    const pages = new Gtk.Notebook({ show_border: false });
    const addPage = (label: string, ...parts: Gtk.Widget[]): void => {
      const tab = new Gtk.Label({ label, use_underline: true });
      pages.append_page(padded(column(...parts)), tab);
      named(tab.get_parent()!, withoutKey(label));
    };
    addPage(
      '_Rules',
      this.#problems,
      this.#rules.widget,
      row(this.#locks, atEnd(button('_Add Rule…', () => this.#edit(), 'suggested-action'))),
      ...switches,
    );
    addPage('_Files', text('The files that you have hidden one by one.'), this.#hidden.widget);
    addPage(
      '_Programs',
      text('Which programs on this computer obey the rules.'),
      this.#programs.widget,
      this.#setupOutput,
      atEnd(
        row(
          this.#agree,
          button('_Set Up', () => void this.#setUp()),
        ),
      ),
    );

    this.#last.set({ wrap: false, ellipsize: Pango.EllipsizeMode.END });
    const footer = padded(column(this.#failure, row(this.#last, this.#undo)), 8);
    this.window = new Gtk.Window({
      title: TITLE,
      default_width: 640,
      default_height: 520,
      child: column(pages, new Gtk.Separator(), footer),
    });
    (this.window.child as Gtk.Box).spacing = 0;
    const keys = new Gtk.ShortcutController();
    const undo = Gtk.CallbackAction.new(() => (this.#undo.sensitive && void this.#do('undo'), true));
    keys.add_shortcut(Gtk.Shortcut.new(Gtk.ShortcutTrigger.parse_string('<Control>z'), undo));
    keys.add_shortcut(
      Gtk.Shortcut.new(
        Gtk.ShortcutTrigger.parse_string('<Control>w|<Control>q'),
        Gtk.NamedAction.new('window.close'),
      ),
    );
    this.window.add_controller(keys);
    say(this.#failure, '');
    void this.#read().then(() => this.window.present());
  }

  #switch(key: string, label: string, words: () => string[]): Gtk.CheckButton {
    const check = checkButton(label);
    check.connect('toggled', () => void (this.#isShowing || this.#do('rules', ...words())));
    this.#switches.set(key, check);
    return check;
  }

  #edit(rule?: RuleState): void {
    new RuleEditor(this.window, rule, () => this.#state?.rules ?? []);
  }

  async #do(...args: string[]): Promise<void> {
    if (this.#isBusy && args[1] === 'remove') return;
    this.#isBusy = true;
    say(
      this.#failure,
      await run(args).then(
        () => '',
        (error: Error) => error.message,
      ),
    );
    await this.#read();
    this.#isBusy = false;
  }

  async #setUp(...flags: string[]): Promise<void> {
    say(this.#setupOutput, 'Setting up…');
    const output = await run(['setup', ...flags]).catch((error: Error) => error.message);
    say(
      this.#setupOutput,
      output
        .split('\n')
        .filter((line) => !/^(?:wrote |obeys now|after a new|To have it added|$)/.test(line))
        .join('\n'),
    );
    this.#agree.visible = output.includes('setup --yes');
    await this.#read();
  }

  async #read(): Promise<void> {
    const reading = ++this.#readings;
    try {
      const state = JSON.parse(await run(['settings', '--state'])) as State;
      if (reading === this.#readings) this.#show((this.#state = state));
    } catch (error) {
      say(this.#failure, (error as Error).message);
    }
  }

  #show(state: State): void {
    this.#following.follow(state);
    this.#rules.show(state.rules, (rule) => {
      if (rule.locked)
        return [
          text(rule.text),
          new Gtk.Image({ icon_name: 'changes-prevent-symbolic' }),
          new Gtk.Label({ label: 'Locked' }),
        ];
      const remove = (): void => void this.#do('rules', 'remove', ...rule.listFlags, String(rule.number));
      return [
        text(rule.text),
        named(
          button('Edit…', () => this.#edit(rule)),
          `Edit: ${rule.text}`,
        ),
        named(button('Remove', remove), `Remove: ${rule.text}`),
      ];
    });
    this.#hidden.show(state.hidden, (file) => [
      text(file.text),
      named(
        button('Unhide', () => void this.#do('from-menu', '--no-dialog', 'unhide', file.uri)),
        `Unhide ${file.text}`,
      ),
    ]);
    this.#programs.show(state.programs, ({ part, programs, state }) => [
      text(programs),
      new Gtk.Label({
        label: state === 'now' && part !== 'menus' ? 'Obey' : STATES[state],
        css_classes: [state === 'now' ? 'success' : 'warning'],
      }),
    ]);
    this.#isShowing = true;
    const listsAreOn = state.on.includes('readDotHidden');
    for (const [key, check] of this.#switches) {
      const applies = key !== 'dotHiddenWildcards' || listsAreOn;
      check.active = applies && state.on.includes(key);
      check.sensitive = applies && !state.locked.includes(key);
    }
    this.#isShowing = false;
    this.#locks.set_text(
      state.locked.length > 0
        ? `Your administrator has locked: ${state.locked.map((key) => KEY_NAMES[key]).join(', ')}`
        : '',
    );
    say(this.#problems, state.problems.join('\n'));
    this.#last.set_text(
      state.lastChange === undefined ? 'Nothing to undo' : `Last change: ${state.lastChange}`,
    );
    this.#undo.sensitive = state.lastChange !== undefined;
  }
}
