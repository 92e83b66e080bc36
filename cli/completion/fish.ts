import {
  commandLines,
  everyCommand,
  functionName,
  nameOf,
  valueLines,
  type Offer,
  type Outline,
} from './outline.js';

const quote = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

function offer(what: Offer): string {
  if (what === 'files') return '-F';
  return `-f -a ${quote(what === 'folders' ? '(__fish_complete_directories)' : what.join(' '))}`;
}

function completionsOf({ path, flags, operands, repeats, commands }: Outline, test: string): string[] {
  const when = (count: string): string =>
    `complete -c ${path[0]} -n ${quote(`${test} "${path.join(' ')}" "${count}"`)}`;
  return [
    ...commands.map((sub) => `${when('0')} -a ${nameOf(sub)} -d ${quote(sub.description)}`),
    ...flags.map(({ names, description, value }) => {
      const spellings = names.map((name) =>
        name.replace(/^--?/, (dashes) => (dashes === '-' ? '-s ' : '-l ')),
      );
      return `${when('*')} ${spellings.join(' ')}${value ? ` -r ${offer(value)}` : ''} -d ${quote(description)}`;
    }),
    ...operands.map(
      (what, i) => `${when(repeats && i === operands.length - 1 ? '*' : String(i))} ${offer(what)}`,
    ),
  ];
}

export function fish(root: Outline): string {
  const test = `_${functionName(root)}_at`;
  const values = valueLines(root).map(([line]) => line);
  return `# fish completion for ${nameOf(root)}

# Whether the words before the cursor lead to this command, with this many operands.
function ${test} -a command operands
    set -l at ${nameOf(root)}
    set -l count 0
    set -l is_value false
    for word in (commandline -opc)[2..-1]
        if $is_value
            set is_value false
        else if contains -- "$at $word" ${commandLines(root).map(quote).join(' ')}
            set at "$at $word"
        else if contains -- "$at $word" ${values.map(quote).join(' ')}
            set is_value true
        else if not string match -q -- '-*' $word
            set count (math $count + 1)
        end
    end
    test $at = $command; and string match -q -- $operands $count
end

complete -c ${nameOf(root)} -f
${everyCommand(root)
  .flatMap((command) => completionsOf(command, test))
  .join('\n')}
`;
}
