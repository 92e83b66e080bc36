// What a shell needs to know of the commands, taken from the definitions that --help is made of.
import type { Argument, Command, Option } from 'commander';

/** What to offer for an argument, or for an option's value. */
export type Offer = 'files' | 'folders' | readonly string[];

export interface Flag {
  /** The short and the long spelling, as far as there are any. */
  readonly names: readonly string[];
  readonly description: string;
  readonly value?: Offer;
}

export interface Outline {
  /** The words that lead here, the program's name first. */
  readonly path: readonly string[];
  readonly description: string;
  readonly flags: readonly Flag[];
  readonly operands: readonly Offer[];
  /** The last operand can be given any number of times. */
  readonly repeats: boolean;
  readonly commands: readonly Outline[];
}

/** With no fixed choices, it goes by what the help calls the value. */
function offerFor(placeholder: string, { argChoices }: Argument | Option): Offer {
  if (argChoices) return argChoices;
  if (/dir|folder/.test(placeholder)) return 'folders';
  return /path|file|pattern/.test(placeholder) ? 'files' : [];
}

function flagOf(option: Option): Flag {
  const placeholder = /[<[].*/.exec(option.flags)?.[0];
  return {
    names: [option.short, option.long].filter((name) => name !== undefined),
    description: option.description,
    value: placeholder === undefined ? undefined : offerFor(placeholder, option),
  };
}

export function outlineOf(command: Command, above: readonly string[] = []): Outline {
  const help = command.createHelp();
  const path = [...above, command.name()];
  const options = [...help.visibleOptions(command), ...help.visibleGlobalOptions(command)];
  const subcommands = help.visibleCommands(command);
  const own = subcommands.filter((sub) => command.commands.includes(sub));
  return {
    path,
    description: help.subcommandDescription(command),
    flags: options.map(flagOf),
    operands: command.registeredArguments.map((argument) => offerFor(argument.name(), argument)),
    repeats: command.registeredArguments.at(-1)?.variadic ?? false,
    // The one that is not the command's own is commander's `help`, which takes the name of another.
    commands: subcommands.map((sub) =>
      own.includes(sub)
        ? outlineOf(sub, path)
        : { ...outlineOf(sub, path), operands: [own.map((other) => other.name())] },
    ),
  };
}

export const nameOf = ({ path }: Outline): string => path[path.length - 1];

/** The command and all below it. */
export const everyCommand = (outline: Outline): Outline[] => [
  outline,
  ...outline.commands.flatMap(everyCommand),
];

/** Each command below the root, as the words that lead to it. */
export const commandLines = (root: Outline): string[] =>
  root.commands.flatMap(everyCommand).map(({ path }) => path.join(' '));

/** Each option that takes a value, after the words that lead to its command. */
export const valueLines = (root: Outline): [line: string, value: Offer][] =>
  everyCommand(root).flatMap(({ path, flags }) =>
    flags.flatMap(({ names, value }) =>
      value ? names.map((name): [string, Offer] => [[...path, name].join(' '), value]) : [],
    ),
  );

export const functionName = ({ path }: Outline): string => `_${path.join('_').replaceAll('-', '_')}`;
