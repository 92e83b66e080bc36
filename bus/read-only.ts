import { HiddenFilesError } from './errors.js';
import { METHODS, type Handlers } from './interface.js';

function refuse(): never {
  throw new HiddenFilesError(
    'AccessDenied',
    "the system daemon only answers; edit the system's kdeglobals instead",
  );
}

/** The same handlers, with a refusal for each one that changes something. */
export function readOnly(handlers: Handlers): Handlers {
  const changing = Object.entries(METHODS).filter(([, method]) => 'changes' in method);
  return { ...handlers, ...Object.fromEntries(changing.map(([member]) => [member, refuse])) };
}
