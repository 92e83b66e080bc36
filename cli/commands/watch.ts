import type { Command } from 'commander';
import { hasCode } from '../../bus/errors.js';
import { asAnswer } from '../../bus/text.js';
import { Queue } from '../../files/queue.js';
import { bytesOf, type RawPath } from '../../files/raw-path.js';
import { printable } from '../../matcher/text.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { jsonOption, systemOption, type QueryOptions } from '../options.js';
import { complain, green, red, report, shown } from '../output.js';
import { PathQueries } from '../path-queries.js';
import { absolute } from '../paths.js';
import { readStates, statesAsLines, type States } from '../rule-list.js';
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
  const folder = argument === undefined ? undefined : rawPathOf(argument);
  const signalled =
    folder === undefined
      ? undefined
      : asAnswer(bytesOf(absolute(folder).replace(/(?<=.)\/+$/, '')).toString());
  let visible = new Set<RawPath>();
  let values = '';

  const compare = async (): Promise<Change> => {
    const before = visible;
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
  const tellRules = async (spec: string, generation: number): Promise<void> => {
    const states = await readStates(service);
    const heading = [`The rules changed (generation ${generation}):`, ...statesAsLines(states)];
    await tell({ event: 'patternsChanged', spec, generation }, heading);
    values = valuesOf(states);
  };
  /** Nobody has announced what changed while there was no daemon. */
  const tellReturn = async (): Promise<void> => {
    const [states, { Generation: generation }] = await Promise.all([
      readStates(service),
      service.properties(),
    ]);
    if (valuesOf(states) !== values) await tellRules(states.globalHiddenFileSpec.value, generation);
    else {
      const change = await compare();
      if (change.appeared.length + change.vanished.length > 0)
        await tell(
          { event: 'directoryChanged', directory: signalled, generation },
          [`${printable(signalled!)} changed meanwhile:`],
          change,
        );
    }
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
      values = valuesOf(await readStates(service));
      await compare();
      complain('watching for changes; stop with Ctrl-C');
    });
    service.signals.on('patternsChanged', (spec, generation) => inTurn(() => tellRules(spec, generation)));
    service.signals.on('directoryChanged', (directory, generation) => {
      if (asAnswer(directory) !== signalled) return;
      inTurn(() =>
        tell({ event: 'directoryChanged', directory, generation }, [
          `The .hidden of ${printable(directory)} changed:`,
        ]),
      );
    });
    service.link?.on('down', (error) => complain(`${error.message}; waiting for it`));
    service.link?.on('up', () => inTurn(tellReturn));
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve());
  });
}
