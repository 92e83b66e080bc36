// A man page from the definitions that a program's --help is made of.
import type { Command } from 'commander';
import { sectionsOf } from '../program/manual.js';

const escape = (text: string): string =>
  text
    .replaceAll('\\', '\\e')
    .replaceAll('-', '\\-')
    .replaceAll("'", '\\(aq')
    .replaceAll('~', '\\(ti')
    .replace(/^\./, '\\&.');

const sentence = (text: string): string =>
  escape(text[0].toUpperCase() + text.slice(1) + (text.endsWith('.') ? '' : '.'));
const term = (name: string, meaning: string): string[] => [
  '.TP',
  `\\fB${escape(name)}\\fR`,
  sentence(meaning),
];

function usageOf(command: Command): string {
  return escape(command.createHelp().commandUsage(command));
}

function termsOf(command: Command): string[] {
  const help = command.createHelp();
  return [
    ...command.registeredArguments
      .filter((argument) => help.argumentDescription(argument) !== '')
      .flatMap((argument) => term(argument.name(), help.argumentDescription(argument))),
    ...command.options
      .filter(({ hidden }) => !hidden)
      .flatMap((option) => term(option.flags, help.optionDescription(option))),
  ];
}

function sections(command: Command, heading: (title: string) => string[]): string[] {
  return Object.entries(sectionsOf(command)).flatMap(([title, rows]) => [
    ...heading(title),
    ...rows.flatMap((row) => term(...row)),
  ]);
}

function subcommands(command: Command): string[] {
  return command.commands
    .filter((sub) => sub.description() !== '')
    .flatMap((sub) => [
      `.SS ${usageOf(sub)}`,
      sentence(sub.description()),
      ...termsOf(sub),
      ...sections(sub, (title) => ['.PP', `${title}:`]),
      ...subcommands(sub),
    ]);
}

export function manPage(command: Command, seeAlso: string): string {
  return [
    '.\\" Made by "npm run generate" from the definitions of --help.',
    `.TH ${escape(command.name().toUpperCase())} 1 "" "tde\\-hidden\\-files ${command.version()}"`,
    '.nh',
    '.ad l',
    '.SH NAME',
    `${escape(command.name())} \\- ${escape(command.summary())}`,
    '.SH SYNOPSIS',
    usageOf(command),
    '.SH DESCRIPTION',
    escape(command.description()),
    '.SH OPTIONS',
    ...termsOf(command),
    ...term('-h, --help', 'show the usage'),
    ...(command.commands.length > 0 ? ['.SH COMMANDS', ...subcommands(command)] : []),
    ...sections(command, (title) => [`.SH ${title.toUpperCase()}`]),
    '.SH SEE ALSO',
    `\\fB${escape(seeAlso)}\\fR(1)`,
    '',
  ].join('\n');
}
