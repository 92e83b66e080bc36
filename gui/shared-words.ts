// The words that the window and the notifications share. This file runs in GJS and in Node.
import type { Problem } from './protocol.js';

/** Each %s or %d takes the next value. */
export const fill = (text: string, ...values: (string | number)[]): string =>
  text.replace(/%[sd]/g, () => values.shift()?.toLocaleString() ?? '');

/** A control character in a name could break a line, or turn the text round. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '\ufffd');

export function problemInWords(problem: Problem, _: (text: string) => string): string {
  switch (problem.kind) {
    case 'locked':
      return _('An administrator has locked this setting.');
    case 'broken entry':
      return _('The settings file has a mistake in it, so these rules cannot be changed.');
    case 'invalid pattern':
      return _('This is not a valid pattern.');
    case 'slash':
      return _('A name cannot have a slash in it. To limit the rule to a folder, choose where it applies.');
    case 'bad neighbour':
      return _(
        'A neighbour is a name without a slash. It cannot be combined with a regular expression, a whole path or “Hide everything except these”.',
      );
    case 'no folder':
      return _('This is not a folder.');
    case 'cannot undo':
      return _('This change can no longer be taken back.');
    case 'undone in part':
      return _('Only a part of the change could be taken back. A folder has gone, or cannot be changed.');
    case 'no selection':
      return _('No file is selected.');
    case 'remote':
      return _('Only files on this computer can be hidden.');
    case 'exception':
      return fill(
        _('%s stays in view, because a rule says to always show it.'),
        fill(_('“%s”'), printable(problem.name)),
      );
    case 'missing':
      return fill(_('%s is no longer there.'), fill(_('“%s”'), printable(problem.name)));
    case 'cannot save':
      return `${_('The change could not be saved.')}\n\n${problem.detail}`;
    case 'cannot list':
      return `${_('This folder cannot be read.')}\n${problem.detail}`;
    case 'other':
      return `${_('The change could not be made.')}\n\n${problem.detail}`;
  }
}
