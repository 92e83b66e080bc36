import type { Command } from 'commander';
import { command, withCommands } from '../../policy/advice/commands.js';
import { SUBPATH } from '../../policy/lists/dot-hidden/hidden-lines.js';
import { rawPathOf, shown } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { inspectFolders, listedAsSubpath } from '../../editing/paths/folder-notes.js';
import { jsonOption, NONE_HIDDEN_STATUS, specOption, systemOption, type QueryOptions } from '../options.js';
import { complain, green, red, report } from '../output.js';
import { localPath } from '../../editing/paths/addresses.js';
import { PathQueries } from '../../editing/paths/path-queries.js';
import { openService } from '../service.js';
import { describeSwitchOff, describeCause, describeSource } from '../words/rules.js';

const MAX_LOOKED_UP = 20;

export function addTo(program: Command): void {
  const command = program
    .command('explain')
    .description('say whether each path is hidden, by which rule, and where that rule stands')
    .argument('<path...>')
    .addOption(specOption())
    .addOption(systemOption())
    .addOption(jsonOption())
    .action(explain);
  withSections(command, {
    Examples: [['tde-hidden explain ~/snap build/', 'A trailing slash marks a folder.']],
  });
}

async function explain(args: string[], options: QueryOptions): Promise<void> {
  const paths = args.map(localPath).map(rawPathOf);
  const service = await openService(options);
  const [explanations, { lines: listed, remarks, byHosts }] = await Promise.all([
    new PathQueries(service).explain(paths),
    inspectFolders(service, paths),
  ]);
  const listedIn = explanations.map((why, i) => (why.key ? undefined : listed[i]));
  const elsewhere = explanations.map((why, i) => {
    const hostRule = why.key ? undefined : byHosts(i);
    return hostRule && describeCause(hostRule);
  });
  const switchOff = listedIn.some(Boolean) ? await describeSwitchOff(service) : '';
  const lines = (): string[] =>
    explanations.flatMap((why, i) => {
      const verdict = `${shown(paths[i])}: ${why.hidden ? red('hidden') : green('shown')}`;
      const ours = listedIn[i]
        ? `${verdict}: ${describeSource(listedIn[i])} lists it, but ${switchOff}`
        : undefined;
      if (elsewhere[i]) {
        const cause = `hidden in file managers all the same, by ${elsewhere[i]}.`;
        const start = ours ? `${ours}\n  It is` : `${shown(paths[i])}: no rule hides it, but it is`;
        return withCommands(`${start} ${cause}`, 'To show it:', [command(['unhide'], args[i])]);
      }
      if (ours) return ours;
      if (!why.key) return `${verdict}, as no rule hides it`;
      const source = describeSource(why, options.spec === undefined ? undefined : '--spec');
      return [`${verdict} by ${describeCause(why)}`, `  from ${source}`];
    });
  await report(
    options,
    explanations.map((why, i) => ({
      path: args[i],
      ...why,
      listedIn: listedIn[i],
      hiddenElsewhereBy: elsewhere[i],
    })),
    lines,
  );
  for (const { text, isNote } of remarks) complain(isNote ? `note: ${text}` : text);
  for (const path of paths.filter((_, i) => !explanations[i].key).slice(0, MAX_LOOKED_UP)) {
    const line = await listedAsSubpath(service, path);
    if (line) complain(`${describeSource(line)} lists ${shown(path)} by a path, ${SUBPATH}.`);
  }
  if (!explanations.some((why) => why.hidden)) process.exitCode = NONE_HIDDEN_STATUS;
  if (options.spec === undefined && explanations.some((why, i) => !why.key && !listedIn[i])) {
    const { Warnings, LastError } = await service.properties();
    if (Warnings.length > 0 || LastError !== '')
      complain('some rules may not do what was meant. "tde-hidden status" says which.');
  }
}
