// The words that the window and the notifications share. This file runs in GJS and in Node.
import type { Problem } from './protocol.js';

/** Each %d takes the next number, and each %s the next text. So a plural form may leave its number out. */
export function fill(text: string, ...values: (string | number)[]): string {
  const left = {
    '%d': values.filter((value) => typeof value === 'number'),
    '%s': values.filter((value) => typeof value === 'string'),
  };
  return text.replace(/%[sd]/g, (blank) => left[blank as keyof typeof left].shift()?.toLocaleString() ?? '');
}

/** A control character in a name could break a line, or turn the text round. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '\ufffd');

export const workInWords = (_: (text: string) => string): string =>
  _(
    'These files hold your edits and stay behind when the visible file is moved, so use “Move or Rename with Hidden Files…” in the right-click menu to take them along.',
  );

export function problemInWords(problem: Problem, _: (text: string) => string): string {
  const quoted = (text: string): string => fill(_('“%s”'), printable(text));
  switch (problem.kind) {
    case 'locked':
      return _('An administrator has locked this setting.');
    case 'broken entry':
      return _('The settings file has a mistake in it, so these rules cannot be changed.');
    case 'invalid pattern': {
      const place = `${[...problem.before].slice(-20).join('')}▸${[...problem.after].slice(0, 20).join('')}`;
      const fault = fill(
        _('The pattern is not valid at character %d, %s: %s.'),
        [...problem.before].length + 1,
        quoted(place),
        _(problem.reason),
      );
      return problem.isWildcard ? `${fault} ${_('This looks like a wildcard.')}` : fault;
    }
    case 'unspellable':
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
      return fill(_('%s stays in view, because a rule says to always show it.'), quoted(problem.name));
    case 'missing':
    case 'missing source':
      return fill(_('%s is no longer there.'), quoted(problem.name));
    case 'immovable':
      return fill(_('%s cannot be moved or copied.'), quoted(problem.name));
    case 'inside another source':
      return fill(_('%s is inside another of the selected items.'), quoted(problem.name));
    case 'no target folder':
      return fill(_('%s is not a folder.'), quoted(problem.name));
    case 'bad name':
      return fill(_('An item cannot have the name %s.'), quoted(problem.name));
    case 'into itself':
      return fill(_('%s cannot be put inside itself.'), quoted(problem.name));
    case 'name taken':
      return fill(_('There is already an item named %s. Nothing has been changed.'), quoted(problem.name));
    case 'name needed twice':
      return fill(_('Two items would get the name %s. Nothing has been changed.'), quoted(problem.name));
    case 'not writable':
      return fill(_('You may not change the folder %s.'), quoted(problem.name));
    case 'copy differs':
      return fill(
        _(
          '%s did not get every item whole. An item has changed meanwhile, or that disk cannot tell two names apart.',
        ),
        quoted(problem.name),
      );
    case 'original stays':
      return fill(
        _('%s has been copied, but the original stays too. It has changed meanwhile, or cannot be removed.'),
        quoted(problem.name),
      );
    case 'stranded':
      return fill(_('The move has failed, and %s could not be moved back.'), quoted(problem.name));
    case 'cannot save':
      return `${_('The change could not be saved.')}\n\n${problem.detail}`;
    case 'cannot list':
      return `${_('This folder cannot be read.')}\n${problem.detail}`;
    case 'other':
      return `${_('The change could not be made.')}\n\n${problem.detail}`;
  }
}
