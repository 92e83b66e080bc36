import { quoteForShell as quote } from '../../install/desktop.js';
import { everyCommand, functionName, nameOf, type Flag, type Offer, type Outline } from './outline.js';

function offer(what: Offer): string {
  if (what === 'files') return 'file:_files';
  if (what === 'folders') return 'folder:_files -/';
  return what.length > 0 ? `value:(${what.join(' ')})` : 'value: ';
}

function specsOf({ names, description, value }: Flag): string[] {
  const explanation = `[${description.replace(/[\\[\]:]/g, '\\$&')}]`;
  return names.map((name) => {
    const joint = name.startsWith('--') ? '=' : '+';
    return `(${names.join(' ')})${name}${value ? `${joint}${explanation}:${offer(value)}` : explanation}`;
  });
}

const callArguments = (switches: string, specs: readonly string[]): string =>
  [`  _arguments ${switches} :`, ...specs.map(quote)].join(' \\\n    ');

function bodyOf({ flags, operands, repeats, commands }: Outline): string {
  const specs = flags.flatMap(specsOf);
  if (commands.length === 0) {
    const places = operands.map(
      (what, i) => `${repeats && i === operands.length - 1 ? '*' : ''}:${offer(what)}`,
    );
    return callArguments('-s -S', [...specs, ...places]);
  }
  return `  local curcontext=$curcontext state state_descr line
  local -A opt_args
  local -a names=(
    ${commands.map((sub) => quote(`${nameOf(sub)}:${sub.description.replaceAll('\\', '\\\\')}`)).join('\n    ')}
  )
${callArguments('-C', [...specs, '(-): :->name', '(-)*:: :->rest'])} && return
  case $state:$words[1] in
    name:*) _describe command names ;;
    ${commands.map((sub) => `rest:${nameOf(sub)}) ${functionName(sub)} ;;`).join('\n    ')}
  esac`;
}

export function zsh(root: Outline): string {
  const functions = everyCommand(root).map(
    (command) => `${functionName(command)}() {\n${bodyOf(command)}\n}\n`,
  );
  return `#compdef ${nameOf(root)}

${functions.join('\n')}
# This works as a file in $fpath, and when it is sourced.
if [[ $funcstack[1] == _${nameOf(root)} ]]; then
  ${functionName(root)} "$@"
else
  compdef ${functionName(root)} ${nameOf(root)}
fi
`;
}
