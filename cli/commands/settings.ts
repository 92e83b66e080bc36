import { Option, type Command } from 'commander';
import { ALL_KEYS, isForPaths, SPEC_KEYS, SWITCH_KEYS, type SpecKey } from '../../config/keys.js';
import { bytesOf, parentOf, type RawPath } from '../../files/raw-path.js';
import type { RuleState, State } from '../../gui/state.js';
import { parseSpec, type MatchSpec } from '../../matcher/syntax/spec.js';
import { printable } from '../../matcher/unicode/text.js';
import { LIST_FLAGS } from '../../policy/advice/commands.js';
import { isException } from '../../policy/advice/finding.js';
import { textOf } from '../../policy/path-text.js';
import { toFolderRule } from '../../policy/rule-text/folder-rule.js';
import { withSections } from '../../program/manual.js';
import { historyPath, readHistory } from '../history/history-file.js';
import { standing } from '../install/setup.js';
import { runWindow } from '../install/window.js';
import { printableLines, printLines, shown, toJson } from '../output.js';
import { hiddenFiles } from '../rules/hidden-files.js';
import { readStates } from '../rules/rule-list.js';
import { describeRule } from '../rules/words.js';
import { openService } from '../service.js';

export function addTo(program: Command): void {
  const command = program
    .command('settings')
    .description('open a window in which to edit the rules')
    .addOption(new Option('--state', 'print what the window shows').hideHelp())
    .action(async ({ state }: { state?: boolean }) =>
      state ? printLines([toJson(await readState())]) : runWindow(),
    );
  withSections(command, { Examples: [['tde-hidden settings', 'It needs gjs and GTK 4.']] });
}

function ruleState(key: SpecKey, rule: MatchSpec, index: number, locked: boolean): RuleState {
  const inFolder = isForPaths(key) ? toFolderRule(rule) : undefined;
  const { pattern, patternType, charHandling, expectMatch } = inFolder?.names ?? rule;
  return {
    key,
    number: index + 1,
    locked,
    text: `${isException(key) ? 'Always show' : 'Hide'} ${describeRule(key, rule)}`,
    pattern,
    listFlags: LIST_FLAGS[key],
    flags: [
      `--${patternType}`,
      `--${charHandling.replace('case-insensitive', 'ignore-case')}`,
      ...(expectMatch ? [] : ['--invert']),
    ],
    folder: inFolder?.folders[0],
  };
}

const uriOf = (path: RawPath): string =>
  `file://${bytesOf(path).toString('hex').replace(/../g, '%$&').replaceAll('%2f', '/')}`;

async function readState(): Promise<State> {
  const service = await openService({ quiet: true });
  const [states, { Files, LastError, Warnings }] = [await readStates(service), await service.properties()];
  const hidden = await hiddenFiles(service).catch(() => []);
  const last = (await readHistory().catch(() => undefined))?.changes.at(-1);
  return {
    rules: SPEC_KEYS.flatMap((key) =>
      parseSpec(states[key].value).map((rule, i) => ruleState(key, rule, i, states[key].locked)),
    ),
    on: SWITCH_KEYS.filter((key) => states[key].value === 'true'),
    locked: ALL_KEYS.filter((key) => states[key].locked),
    problems: [LastError, ...Warnings.map((text) => text.split('\n')[0])]
      .filter(Boolean)
      .slice(0, 3)
      .map(printableLines),
    hidden: hidden.map((path) => ({ text: shown(path), uri: uriOf(path) })),
    lastChange: last && printable(last.words),
    programs: standing(),
    files: [...Files, historyPath()],
    folders: [...new Set(hidden.map((path) => textOf(parentOf(path)).toWellFormed()))].slice(0, 200),
  };
}
