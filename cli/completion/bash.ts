import { quoteForShell as quote } from '../../install/desktop.js';
import {
  commandLines,
  everyCommand,
  functionName,
  nameOf,
  valueLines,
  type Offer,
  type Outline,
} from './outline.js';

/** File names are left to readline, which knows how to quote them. */
function offer(what: Offer): string {
  if (what === 'files') return 'compopt -o default';
  return what === 'folders' ? 'compopt -o dirnames' : `words=${quote(what.join(' '))}`;
}

/** The cases are the command's words, then the option before the cursor, `-`, or the operand's number. */
function casesOf({ path, flags, operands, repeats, commands }: Outline): string[] {
  const after = (suffix: string): string => quote(`${path.join(' ')} ${suffix}`);
  const offers = commands.length > 0 ? [commands.map(nameOf)] : operands;
  return [
    `${after('-')}) ${offer(flags.flatMap(({ names }) => names))} ;;`,
    ...offers.map((what, i) => {
      const pattern = repeats && i === offers.length - 1 ? `${after('')}[0-9]*` : after(String(i));
      return `${pattern}) ${offer(what)} ;;`;
    }),
  ];
}

export function bash(root: Outline): string {
  const values = valueLines(root);
  const steps = [
    ...commandLines(root).map((line) => `${quote(line)}) at+=" $word" ;;`),
    ...values.map(([line]) => `${quote(line)}) option=$word ;;`),
  ];
  const cases = [
    ...values.map(([line, what]) => `${quote(line)}) ${offer(what)} ;;`),
    ...everyCommand(root).flatMap(casesOf),
  ];
  return `# bash completion for ${nameOf(root)}
${functionName(root)}() {
  local at=${quote(nameOf(root))} option='' ended='' count=0 words='' word
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $option ]]; then
      # bash splits --option=value into three words.
      [[ $word == = ]] || option=''
    elif [[ $ended ]]; then
      count=$((count + 1))
    else
      case "$at $word" in
        ${steps.join('\n        ')}
        "$at --") ended=yes ;;
        "$at -"?*) ;;
        *) count=$((count + 1)) ;;
      esac
    fi
  done
  [[ $option || $ended || $2 != -* ]] || option=-
  case "$at \${option:-$count}" in
    ${cases.join('\n    ')}
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}
complete -F ${functionName(root)} ${nameOf(root)}
`;
}
