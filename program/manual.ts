// program/ is what tde-hidden and tde-hiddend share as programs: their start, their version and their help.
// This holds what the help says besides its options. The man pages are made from the same.
import type { Command } from 'commander';

/** Rows of a term and what it means, under a heading. */
export type Sections = Readonly<Record<string, readonly (readonly [term: string, meaning: string])[]>>;

const sectionsByCommand = new WeakMap<Command, Sections>();

export const sectionsOf = (command: Command): Sections => sectionsByCommand.get(command) ?? {};

export function withSections(command: Command, sections: Sections): Command {
  sectionsByCommand.set(command, sections);
  const text = Object.entries(sections).map(
    ([heading, rows]) =>
      `\n${heading}:\n${rows.map(([term, meaning]) => `  ${term}\n      ${meaning}`).join('\n')}`,
  );
  return command.addHelpText('after', text.join('\n'));
}
