import type { Command } from 'commander';
import { hasCode } from '../../bus/errors.js';
import { asAnswer } from '../../bus/text.js';
import { Queue } from '../../files/queue.js';
import { bytesOf, childOf, parentOf, type RawPath } from '../../files/raw-path.js';
import { printable } from '../../matcher/unicode/text.js';
import { rawPathOf, textOf, shown } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { jsonOption, systemOption, type QueryOptions } from '../options.js';
import { complain, green, red, report } from '../output.js';
import { localPath } from '../../editing/paths/addresses.js';
import { PathQueries } from '../../editing/paths/path-queries.js';
import { absolute } from '../../editing/paths/paths.js';
import { readStates, type States } from '../../editing/rules/lists.js';
import { statesAsLines } from '../words/rule-list.js';
import { openService } from '../service.js';

type Change = Record<'appeared' | 'vanished', RawPath[]>;

const valuesOf = (states: States): string => JSON.stringify(Object.values(states).map(({ value }) => value));

export function addTo(program: Command): void {
  const command = program
    .command('watch')
    .description('print each change of the rules, and what it does to a folder')
    .argument('[dir]', 'also print which of its entries appeared and vanished')
    .addOption(jsonOption())
    .addOption(systemOption())
    .action(watch);
  withSections(command, {
    Examples: [['tde-hidden watch ~/project', 'Leave it running while you edit the rules.']],
  });
}

async function watch(argument: string | undefined, options: QueryOptions): Promise<void> {
  const service = await openService({ watch: true, system: options.system });
  const queries = new PathQueries(service);
  const folder = argument === undefined ? undefined : rawPathOf(localPath(argument));
  // The daemon reports on the folders that were asked about, and an empty one has no entry to ask about.
  const probe = folder === undefined ? undefined : absolute(childOf(folder, rawPathOf('x')));
  const directory = probe && asAnswer(bytesOf(parentOf(probe)).toString());
  let visible = new Set<RawPath>();
  let told = { values: '', generation: 0 };

  const compare = async (): Promise<Change> => {
    const before = visible;
    if (probe) await queries.explain([probe]);
    const entries = folder === undefined ? [] : await queries.list(folder);
    visible = new Set(entries.filter(({ hidden }) => !hidden).map(({ name }) => name));
    return {
      appeared: [...visible].filter((name) => !before.has(name)),
      vanished: [...before].filter((name) => !visible.has(name)),
    };
  };
  const tell = async (event: object, heading: readonly string[], change?: Change): Promise<void> => {
    const { appeared, vanished } = change ?? (await compare());
    const entries = folder !== undefined && {
      appeared: appeared.map(textOf),
      vanished: vanished.map(textOf),
    };
    await report(options, { ...event, ...entries }, () => [
      ...heading,
      ...appeared.map((name) => green(`+ ${shown(name)}`)),
      ...vanished.map((name) => red(`- ${shown(name)}`)),
    ]);
  };
  const tellFolder = async (generation: number): Promise<void> => {
    const change = await compare();
    if (change.appeared.length + change.vanished.length === 0) return;
    const heading = `The listing of ${printable(directory!)} changed:`;
    await tell({ event: 'directoryChanged', directory, generation }, [heading], change);
  };
  /** The signal also comes with the rules unchanged, to have us ask again. */
  const tellRules = async (spec: string, generation: number, isNew: boolean): Promise<void> => {
    const states = await readStates(service);
    const values = valuesOf(states);
    const heading = [`The rules changed (generation ${generation}):`, ...statesAsLines(states)];
    if (isNew || values !== told.values) await tell({ event: 'patternsChanged', spec, generation }, heading);
    else await tellFolder(generation);
    told = { values, generation };
  };
  /** Nobody has announced what changed while there was no daemon, and its generations start anew. */
  const tellReturn = async (): Promise<void> => {
    const [[spec], { Generation }] = await Promise.all([
      service.call('getMatchSpecString'),
      service.properties(),
    ]);
    await tellRules(spec, Generation, false);
    complain('the daemon is back');
  };

  await new Promise<void>((resolve, reject) => {
    const queue = new Queue();
    const inTurn = (job: () => Promise<void>): void =>
      void queue.run(job).catch((error: Error) => {
        // The daemon's return brings a report of its own.
        if (hasCode(error, 'Disconnected', 'NoDaemon', 'Timeout')) complain(error.message);
        else reject(error);
      });
    inTurn(async () => {
      const { Generation: generation } = await service.properties();
      told = { values: valuesOf(await readStates(service)), generation };
      await compare();
      complain('watching for changes; stop with Ctrl-C');
    });
    service.signals.on('patternsChanged', (spec, generation) =>
      inTurn(() => tellRules(spec, generation, generation > told.generation)),
    );
    service.signals.on('directoryChanged', (changed, generation) => {
      if (asAnswer(changed) === directory) inTurn(() => tellFolder(generation));
    });
    service.link?.on('down', (error) => complain(`${error.message}; waiting for it`));
    service.link?.on('up', () => inTurn(tellReturn));
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve());
  });
}
