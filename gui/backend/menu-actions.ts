// What the entries of the context menus do, and what they tell the user afterwards.
import { chooseFiles, newReport, type ChosenFile, type Report } from '../../editing/files/chosen-files.js';
import { hide } from '../../editing/files/hide.js';
import { byName, hideLike, likenessesOf, type Likeness, type Reach } from '../../editing/files/like.js';
import { unhide } from '../../editing/files/unhide.js';
import { recording } from '../../editing/history/recording.js';
import { uriOf } from '../../editing/paths/addresses.js';
import type { Service } from '../../editing/service.js';
import { lastNameOf, parentOf } from '../../files/raw-path.js';
import type { LikeRequests, Problem } from '../protocol.js';
import { fill, problemInWords, workInWords } from '../shared-words.js';
import { printable } from '../../matcher/unicode/text.js';
import { ngettext, translate } from '../../program/translations.js';
import { SET_DATA } from '../../sets/all.js';
import { shown } from '../../policy/path-text.js';
import { problemOf, takeBack } from './for-window.js';
import { notify } from './notifications.js';
import { NoWindowError, runWindow, type Answers } from './window-process.js';

const MAX_NAMED = 5;

export interface Done {
  readonly report: Report;
  /** For undo. None if nothing has changed. */
  readonly id?: string;
  readonly summary?: string;
  readonly body?: string;
}

const listed = (texts: readonly string[]): string =>
  texts.slice(0, MAX_NAMED).map(printable).join(', ') + (texts.length > MAX_NAMED ? ', …' : '');

export async function changeFiles(
  service: Service,
  verb: 'hide' | 'unhide',
  paths: readonly string[],
): Promise<Done> {
  const { result: report, id } = await recording(service, [verb, ...paths].join(' '), (recorder) =>
    (verb === 'hide' ? hide : unhide)(recorder, paths),
  );
  const names = report.done
    .filter(({ kind }) => kind !== 'shown already')
    .map(({ given }) => shown(lastNameOf(given)));
  const summary =
    verb === 'hide'
      ? ngettext('%d item is now hidden', '%d items are now hidden', names.length)
      : ngettext('%d item is shown again', '%d items are shown again', names.length);
  return { report, id, summary: fill(summary, names.length), body: listed(names) };
}

function describeLikeness(
  files: readonly ChosenFile[],
  choice: Likeness,
  reach: Reach,
): Pick<Done, 'summary' | 'body'> {
  if (choice.kind === 'set')
    return {
      summary: fill(translate('“%s” is switched on'), translate(SET_DATA[choice.set].title)),
      body: SET_DATA[choice.set].holdsWork
        ? workInWords(translate)
        : translate(SET_DATA[choice.set].description),
    };
  const summary = {
    name: translate('Items named %s are now hidden'),
    companion: translate('Items that add %s to the name of another item are now hidden'),
    ending: translate('Items that end with %s are now hidden'),
  }[choice.kind];
  const places = {
    in: translate('This applies in “%s” only.'),
    under: translate('This applies in “%s” and in all folders inside it.'),
    everywhere: translate('This applies in every folder.'),
  };
  return {
    summary: fill(summary, listed(choice.texts)),
    body: fill(places[reach], shown(lastNameOf(parentOf(files[0].path))) || '/'),
  };
}

/** Asks the user in a dialog. Where there can be none, it takes the narrowest choice: these names, in their folder. */
export async function askAndHideLike(service: Service, paths: readonly string[]): Promise<Done> {
  const report = newReport();
  const files = chooseFiles(paths, true, report);
  let done: Done = { report };
  if (files.length === 0) return done;
  const take = async (choice: Likeness, reach: Reach): Promise<void> => {
    const { id } = await recording(service, ['hide --like', ...paths].join(' '), (recorder) =>
      hideLike(recorder, files, choice, reach),
    );
    done = { report, id, ...describeLikeness(files, choice, reach) };
  };
  let offered: readonly Likeness[] = [];
  const answers: Answers<LikeRequests> = {
    async likenesses() {
      const { folder, choices } = await likenessesOf(service, files);
      offered = choices;
      return {
        folder: uriOf(folder),
        choices: choices.map((choice) => ({
          kind: choice.kind,
          texts: choice.kind === 'set' ? [SET_DATA[choice.set].title] : choice.texts.map(printable),
          hides: {
            count: choice.effect.hides.length,
            names: choice.effect.hides.slice(0, MAX_NAMED).map(shown),
          },
          holdsWork: choice.kind === 'set' && SET_DATA[choice.set].holdsWork === true,
        })),
      };
    },
    choose: (kind, reach) =>
      take(
        offered.find((choice) => choice.kind === kind)!,
        reach,
      ),
  };
  try {
    await runWindow(['like'], () => Promise.resolve({ answers, problemOf }));
  } catch (error) {
    if (!(error instanceof NoWindowError)) throw error;
    await take(byName(files), 'in');
  }
  return done;
}

/** Resolves once the notification has gone, or its button has taken the change back. */
export async function offerUndo(service: Service, { id, summary = '', body = '' }: Done): Promise<void> {
  const notification = {
    application: translate('Hidden Files'),
    id: 'org.trinitydesktop.HiddenFiles',
    summary,
    body,
    button: translate('Undo'),
  };
  if (id !== undefined && (await notify(notification))) await takeBack(service, id);
}

export const describeProblem = (problem: Problem): string => problemInWords(problem, translate);
