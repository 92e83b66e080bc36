// backend/ is the part of the window that runs in Node, inside the command. This file answers the settings window.
import { watchFile } from 'node:fs';
import { hiddenFiles } from '../../editing/files/hidden-files.js';
import type { Report } from '../../editing/files/chosen-files.js';
import { hide } from '../../editing/files/hide.js';
import { unhide } from '../../editing/files/unhide.js';
import { historyPath, readHistory } from '../../editing/history/history-file.js';
import { recording, type Recorder } from '../../editing/history/recording.js';
import { localPath, uriOf } from '../../editing/paths/addresses.js';
import {
  allRules,
  changeRules,
  isLocked,
  readStates,
  type RuleChange,
  type States,
} from '../../editing/rules/lists.js';
import { findMissingFolders, relocation } from '../../editing/rules/missing-folders.js';
import { rulesOfForm, type FormRules } from '../../editing/rules/plain-rules.js';
import { dotHiddenIn, switchDotHidden, switchGitIgnore, switchSets } from '../../editing/rules/switches.js';
import type { Service } from '../../editing/service.js';
import { bytesOf, type RawPath } from '../../files/raw-path.js';
import type { Changed, Form, Requests, SetupResult, State } from '../protocol.js';
import { BuildError } from '../../install/compiler.js';
import { schemasShowingHidden, stopShowingHidden } from '../../install/gtk-dialogs.js';
import { movedProgram } from '../../install/service-files.js';
import { setup, standing } from '../../install/setup.js';
import type { FileRule } from '../../policy/model/file-rule.js';
import { identityOf } from '../../policy/model/more-rules.js';
import { SET_NAMES, setNamesIn } from '../../policy/model/rule-sets.js';
import type { ListedRule } from '../../policy/model/storage.js';
import { rawPathOf, shown } from '../../policy/path-text.js';
import { VERSION } from '../../program/package-info.js';
import { SET_DATA } from '../../sets/all.js';
import {
  doubtOf,
  partOf,
  problemOf,
  problemOfFailure,
  readFolder,
  shaped,
  takeBack,
  WindowError,
} from './for-window.js';
import { countSets, previewRule, Walker } from './walks.js';
import type { Answers, Server } from './window-process.js';

/** Finds a rule by its content and not by its number: another program may have changed the list since the window read it. */
const asListed = (states: States, wanted: FileRule): ListedRule[] =>
  allRules(states).filter(({ rule }) => identityOf(rule) === identityOf(wanted));

async function readWindowState(service: Service): Promise<State> {
  const [states, hidden, history, schemas] = await Promise.all([
    readStates(service),
    hiddenFiles(service, { searches: false }).catch(() => []),
    readHistory().catch(() => undefined),
    schemasShowingHidden(),
  ]);
  const missingFolderOf = await findMissingFolders(service, states);
  const setsOn = setNamesIn(states.ruleSets.value);
  const isBroken = Object.values(states).some(({ error }) => error);
  return {
    sets: SET_NAMES.map((name) => ({
      name,
      title: SET_DATA[name].title,
      description: SET_DATA[name].description,
      typicalNames: SET_DATA[name].typicalNames,
      holdsWork: SET_DATA[name].holdsWork ?? false,
      isOn: setsOn.includes(name),
    })),
    areSetsLocked: states.ruleSets.locked,
    rules: allRules(states).map(({ rule }) => ({
      ...shaped(rule),
      isLocked: isLocked(states, rule),
      missingFolder: missingFolderOf(rule),
    })),
    dotHidden: { value: dotHiddenIn(states), isLocked: states.readDotHidden.locked },
    git: { value: states.readGitIgnore.value === 'true', isLocked: states.readGitIgnore.locked },
    brokenFile: isBroken ? (await service.properties()).Files[0] : undefined,
    parts: standing().map(partOf),
    dialogsShowHidden: schemas.length > 0,
    hasNodeMoved: movedProgram() !== undefined,
    hiddenFiles: hidden.map((path) => ({ path: shown(path), uri: uriOf(path) })),
    canUndo: Boolean(history?.changes.length),
    version: VERSION,
  };
}

function changeOf(states: States, { kind, text, folder, replaces, ...parts }: Form): FormRules & RuleChange {
  const made = rulesOfForm(kind, text, { ...parts, folder, enabled: replaces?.enabled ?? true });
  return { ...made, add: made.rules, remove: replaces ? asListed(states, replaces) : [] };
}

async function setUp(agrees: boolean): Promise<SetupResult> {
  const { notes, parts } = await setup(() => Promise.resolve(agrees), { keepsPlugins: true });
  const failures = parts.flatMap(({ failure }) => failure ?? []);
  return {
    offers: notes.flatMap((note) => (note.kind === 'needs lines' ? note.offer : [])),
    packages: [
      ...failures.flatMap((failure) => (failure instanceof BuildError ? failure.debianPackages : [])),
      ...parts.flatMap(({ gaps = [] }) =>
        gaps.flatMap((gap) => (gap.kind === 'lacks headers' ? gap.debianPackage : [])),
      ),
    ],
    problems: failures.flatMap((failure) => (failure instanceof BuildError ? [] : failure.message)),
    isLoginUnsure: notes.some(({ kind }) => kind === 'login unsure'),
  };
}

function answersOf(service: Service): Answers<Requests> {
  /** `words` are those of the command that does the same, by which `undo` names the change. */
  const change = async (
    words: string,
    work: (recorder: Recorder, states: States) => Promise<unknown>,
  ): Promise<Changed> =>
    (await recording(service, words, async (recorder) => work(recorder, await readStates(service)))).id;
  const forFile =
    (verb: string, work: (recorder: Recorder, paths: string[]) => Promise<Report>) => (uri: string) =>
      change(`${verb} ${localPath(uri)}`, async (recorder) => {
        const { failed } = await work(recorder, [uri]);
        if (failed.length > 0) throw new WindowError(problemOfFailure(failed[0]));
      });
  const surveyor = new Walker();
  const previewer = new Walker();
  let followed: RawPath | undefined;
  return {
    state: () => readWindowState(service),
    async folder(uri) {
      const left = followed;
      const folder = (followed = rawPathOf(localPath(uri)));
      if (left && left !== folder) await service.call('unfollowFolder', bytesOf(left));
      await service.call('followFolder', bytesOf(folder));
      return readFolder(service, folder);
    },
    async tryRule(form) {
      const states = await readStates(service);
      const tried = changeOf(states, form);
      if (tried.rules.some((rule) => isLocked(states, rule))) throw new WindowError({ kind: 'locked' });
      return { doubt: doubtOf(tried) };
    },
    survey() {
      return countSets(service, surveyor, this);
    },
    async preview(form) {
      previewer.stop();
      return form && previewRule(service, changeOf(await readStates(service), form), previewer, this);
    },
    relocate: (missingFolder, uri) =>
      change(`rules add --under ${localPath(uri)}`, (recorder, states) =>
        changeRules(recorder, relocation(states, missingFolder, localPath(uri))),
      ),
    addRule: (form) =>
      change(`rules add ${form.text}`, (recorder, states) => changeRules(recorder, changeOf(states, form))),
    removeRule: (rule) =>
      change(`rules remove ${rule.pattern}`, (recorder, states) =>
        changeRules(recorder, { remove: asListed(states, rule) }),
      ),
    switchRule: (rule, enabled) =>
      change(`rules ${enabled ? 'enable' : 'disable'} ${rule.pattern}`, (recorder) =>
        changeRules(recorder, { add: [{ ...rule, enabled }] }),
      ),
    switchSet: (name, isOn) =>
      change(`sets ${isOn ? 'on' : 'off'} ${name}`, (recorder) => switchSets(recorder, [name], isOn)),
    switchGit: (isOn) =>
      change(`rules git-ignore ${isOn ? 'untracked' : 'off'}`, (recorder) =>
        switchGitIgnore(recorder, isOn ? 'untracked' : 'off'),
      ),
    switchDotHidden: (state) =>
      change(`rules dot-hidden ${state}`, (recorder) => switchDotHidden(recorder, state)),
    hide: forFile('hide', hide),
    unhide: forFile('unhide', unhide),
    undo: (id) => takeBack(service, id),
    stopShowingHidden,
    setUp,
  };
}

export async function serveSettings(service: Service, onChange: () => void): Promise<Server> {
  // A new lock changes no answer, and so brings no signal.
  for (const path of [...(await service.properties()).Files, historyPath()])
    watchFile(path, { persistent: false, interval: 1000 }, onChange);
  return { answers: answersOf(service), problemOf };
}
