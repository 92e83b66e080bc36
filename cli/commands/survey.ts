import { homedir } from 'node:os';
import type { Command } from 'commander';
import { localPath } from '../../editing/paths/addresses.js';
import { surveySets, type Survey } from '../../editing/survey/survey.js';
import { rawPathOf, shown, textOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { jsonOption, type QueryOptions } from '../options.js';
import { dim, green, report } from '../output.js';
import { openService } from '../service.js';
import { describeExamples, describeGaps, entriesIn, showingProgress } from '../words/survey.js';

const MOST_MS = 60_000;
const MAX_SHOWN = 3;

export function addTo(program: Command): void {
  const command = program
    .command('survey')
    .description('count what each set hides, or would hide, in your own files')
    .argument('[dir]', 'the folder to search, with all below it; by default your home')
    .addOption(jsonOption())
    .action(survey);
  withSections(command, { Examples: [['tde-hidden survey ~/Pictures', 'It only reads.']] });
}

function describeSurvey(found: Survey): string[] {
  const width = Math.max(...found.sets.map(({ name }) => name.length)) + 2;
  const worthwhile = found.sets.filter((set) => !set.on && set.found.count > 0).map(({ name }) => name);
  return [
    `Looked at ${entriesIn(found.entries)} in ${shown(found.folder)} and below.`,
    ...describeGaps(found),
    '',
    ...found.sets.flatMap(({ name, on, found: tally }) => [
      `${name.padEnd(width)}${on ? `${green('on ')}  hides` : `${dim('off')}  would hide`} ${found.complete ? '' : 'at least '}${entriesIn(tally.count)}`,
      ...describeExamples(found, tally)
        .slice(0, MAX_SHOWN)
        .map((path) => dim(`  ${path}`)),
    ]),
    ...(worthwhile.length > 0
      ? ['', 'To switch on the sets that found something:', `  tde-hidden sets on ${worthwhile.join(' ')}`]
      : []),
  ];
}

async function survey(folder = homedir(), options: QueryOptions): Promise<void> {
  const start = rawPathOf(localPath(folder));
  const service = await openService();
  const found = await showingProgress(MOST_MS, (walking) => surveySets(service, start, walking));
  const sets = found.sets.map(({ name, on, found: { count, examples } }) => ({
    name,
    on,
    count,
    examples: examples.map(textOf),
  }));
  await report(options, { entries: found.entries, complete: found.complete, sets }, () =>
    describeSurvey(found),
  );
}
