import { InvalidArgumentError, type Command } from 'commander';

/** Makes it an error to give a flag two different values, in the command and all its subcommands. Commander keeps the last. */
export function refuseSecondValues(command: Command): Command {
  for (const option of command.options.filter(({ required }) => required)) {
    const parse = option.parseArg?.bind(option);
    let first: string | undefined;
    option.parseArg = <T>(value: string, previous: T): T => {
      if ((first ??= value) === value) return parse ? parse(value, previous) : (value as T);
      const hint = option.long === '--beside' ? " For either of two neighbours, write '*.@(jpg|png)'." : '';
      throw new InvalidArgumentError(`This flag was given twice, and takes one value.${hint}`);
    };
  }
  command.commands.forEach(refuseSecondValues);
  return command;
}
