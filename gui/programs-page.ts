// The page that says which programs follow the settings, and sets them up.
import Adw from 'gi://Adw?version=1';
import type Gtk from 'gi://Gtk?version=4.0';
import { ask } from './command.js';
import type { Part, SetupResult } from './protocol.js';
import { build, plain, Rows, showFailure, showMessage } from './templates.js';
import { _, describePartState, fill, quoted, shortPath, titleOfPart } from './words.js';

interface Widgets {
  page: Adw.PreferencesPage;
  parts: Adw.PreferencesGroup;
  setUp: Gtk.Button;
  spinner: Gtk.Spinner;
}

export class ProgramsPage {
  readonly #ui = build<Widgets>('programs-page');
  readonly #rows = new Rows(this.#ui.parts);
  readonly #window: Gtk.Window;
  readonly #readAgain: () => Promise<void>;

  constructor(window: Gtk.Window, readAgain: () => Promise<void>) {
    this.#window = window;
    this.#readAgain = readAgain;
    this.#ui.setUp.connect('clicked', () => void this.setUp());
  }

  get widget(): Gtk.Widget {
    return this.#ui.page;
  }

  show(parts: readonly Part[]): void {
    this.#ui.setUp.visible = parts.some(({ state }) => state !== 'ready');
    this.#rows.show(parts, (part) => {
      const icon_name = part.state === 'ready' ? 'object-select-symbolic' : 'dialog-warning-symbolic';
      return new Adw.ActionRow({
        title: plain(titleOfPart(part)),
        subtitle: plain(describePartState(part)),
        icon_name,
      });
    });
  }

  async setUp(agrees = false): Promise<void> {
    const { setUp, spinner } = this.#ui;
    setUp.sensitive = false;
    spinner.spinning = true;
    try {
      const result = await ask('setUp', agrees);
      if (result.offers.length > 0 && !agrees) this.#askAbout(result);
      else this.#report(result);
    } catch (error) {
      showFailure(this.#window, error);
    }
    setUp.sensitive = true;
    spinner.spinning = false;
    await this.#readAgain();
  }

  #askAbout(result: SetupResult): void {
    const { question } = build<{ question: Adw.MessageDialog }>('question');
    const files = quoted(result.offers.map(({ path }) => shortPath(path)));
    question.body = fill(
      _(
        'To load Hidden Files, a line has to be added to these files of yours: %s. Uninstalling takes the lines out again.',
      ),
      files,
    );
    question.transient_for = this.#window;
    question.connect(
      'response',
      (_question, response: string) =>
        void (response === 'add' ? this.setUp(true) : this.#report({ ...result, offers: [] })),
    );
    question.present();
  }

  #report({ offers, packages, problems, isLoginUnsure }: SetupResult): void {
    const lines = [
      ...(packages.length > 0
        ? [fill(_('Install these packages, and then set up again: %s'), packages.join(' '))]
        : []),
      ...offers.map(({ path }) => fill(_('%s could not be changed.'), quoted([shortPath(path)]))),
      ...problems,
      ...(isLoginUnsure
        ? [
            _(
              'It is not certain that your kind of login loads Hidden Files. Look at this page after you have logged in again.',
            ),
          ]
        : []),
    ];
    if (lines.length > 0) showMessage(this.#window, _('There Is More to Do'), lines.join('\n\n'));
  }
}
