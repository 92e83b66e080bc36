// Everything that the window says about rules and files, in whole sentences for the translators.
import Gettext from 'gettext';
import type Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import { fill, printable, problemInWords, workInWords } from './shared-words.js';
import type {
  Doubt,
  ForEachPart,
  Found,
  Part,
  Preview,
  Problem,
  Progress,
  ShapedRule,
  Why,
} from './protocol.js';

export { fill };

export const DOMAIN = 'tde-hidden-files';

export const _ = (text: string): string => Gettext.dgettext(DOMAIN, text);

export const ngettext = (one: string, many: string, count: number): string =>
  Gettext.dngettext(DOMAIN, one, many, count);

export const quoted = (texts: readonly string[]): string =>
  texts.map((text) => fill(_('“%s”'), printable(text))).join(', ');

export function shortPath(path: string): string {
  const home = GLib.get_home_dir();
  return printable(path === home || path.startsWith(`${home}/`) ? `~${path.slice(home.length)}` : path);
}

export const pathOfFolder = (folder: Gio.File): string => shortPath(folder.get_parse_name());

export const nameOfFolder = (folder: Gio.File): string =>
  pathOfFolder(folder) === '~' ? _('Home') : GLib.path_get_basename(pathOfFolder(folder));

export function titleOfRule({ rule, shape: { kind, texts } }: ShapedRule): string {
  if (rule.place === 'path') {
    if (kind === 'named' && rule.expectMatch)
      return fill(_('The item %s'), quoted([shortPath(texts.at(-1)!)]));
    return fill(
      rule.expectMatch ? _('Paths that match %s') : _('Paths that do not match %s'),
      quoted([rule.pattern]),
    );
  }
  if (rule.expectMatch && kind === 'starts' && texts.join() === '.') return _('Names that start with a dot');
  const titles = {
    ends: [_('Names that end with %s'), _('Names that do not end with %s')],
    named: [_('Items named %s'), _('Items not named %s')],
    contains: [_('Names that contain %s'), _('Names that do not contain %s')],
    starts: [_('Names that start with %s'), _('Names that do not start with %s')],
    wildcard: [_('Names that match the wildcard %s'), _('Names that do not match the wildcard %s')],
    regex: [
      _('Names that match the regular expression %s'),
      _('Names that do not match the regular expression %s'),
    ],
  };
  return fill(titles[kind][rule.expectMatch ? 0 : 1], quoted(texts));
}

type InTitle = 'pattern' | 'patternType' | 'expectMatch';

export function detailsOfRule({ rule }: ShapedRule): string {
  const folder = quoted([shortPath(rule.folders[0] ?? '')]);
  const details: ForEachPart<string | false, InTitle | 'folders' | 'enabled' | 'charHandling'> = {
    action: rule.action === 'show' && _('Always shown, whatever other rules say.'),
    files: rule.files !== 'any' && (rule.files === 'folders' ? _('Only folders.') : _('Only files.')),
    place:
      rule.folders.length > 0 &&
      fill(rule.place === 'in' ? _('Only in %s.') : _('Only in %s and the folders inside it.'), folder),
    beside: rule.beside !== undefined && fill(_('Only next to %s.'), quoted([rule.beside])),
  };
  return Object.values(details).filter(Boolean).join(' ');
}

export function describeWhy(why: Why): string {
  switch (why.kind) {
    case 'set':
      return fill(_('The set %s'), quoted([_(why.title)]));
    case 'rule':
      return titleOfRule(why.rule);
    case 'one by one':
      return _('Items you have hidden one by one');
    case 'listed':
      return _('On this folder’s own list of hidden items');
    case 'git':
      return _('What Git ignores');
    case 'backup':
      return _('Backups whose names end with “~”');
    case 'stale':
      return _('Listed as hidden, but no longer there');
  }
}

export const describeItems = (count: number): string => fill(ngettext('%d item', '%d items', count), count);

export const describeOwner = (owner: string): string => fill(_('Belongs to %s'), quoted([owner]));

export const describeWork = (): string => workInWords(_);

export function describeSetCount(isOn: boolean, { count }: Found, { isDone, isComplete }: Progress): string {
  if (count === 0)
    return !isDone
      ? _('Counting…')
      : isComplete
        ? _('Nothing found in your home folder')
        : _('Nothing found in the part that was searched');
  const texts = isComplete
    ? [
        ngettext('Hides %d of your items', 'Hides %d of your items', count),
        ngettext('Would hide %d of your items', 'Would hide %d of your items', count),
      ]
    : [
        ngettext('Hides at least %d of your items', 'Hides at least %d of your items', count),
        ngettext('Would hide at least %d of your items', 'Would hide at least %d of your items', count),
      ];
  return fill(texts[isOn ? 0 : 1], count);
}

export const describeProblem = (problem: Problem): string => problemInWords(problem, _);

export const describeDoubt = (doubt: Doubt): string =>
  ({
    list: _('This is read as one pattern, and not as a list.'),
    everything: _('This matches every name.'),
    nothing: _('No name can match this.'),
    'star in text': _('Here, “*” and “?” are ordinary characters.'),
    other: _('This will probably not do what you mean.'),
  })[doubt];

export const describeHiding = (count: number, folder: string): string =>
  count === 0
    ? fill(_('This changes nothing in %s'), quoted([folder]))
    : fill(ngettext('This hides %d item in %s', 'This hides %d items in %s', count), count, quoted([folder]));

export function describePreview({ hides, shows, isDone, isComplete }: Preview, folder: string): string {
  const count = hides.count || shows.count;
  if (count === 0 && !isComplete)
    return fill(
      isDone ? _('Nothing found in the part of %s that was searched') : _('Searching %s…'),
      quoted([folder]),
    );
  if (isComplete && (hides.count > 0 || count === 0)) return describeHiding(count, folder);
  const text = isComplete
    ? ngettext('This shows %d item in %s', 'This shows %d items in %s', count)
    : hides.count > 0
      ? ngettext('This hides at least %d item in %s', 'This hides at least %d items in %s', count)
      : ngettext('This shows at least %d item in %s', 'This shows at least %d items in %s', count);
  return fill(text, count, quoted([folder]));
}

export function titleOfPart({ part, programs }: Part): string {
  const others = {
    gio: _('Open and Save dialogs of GNOME programs'),
    qt: _('Open and Save dialogs of KDE programs'),
    tde: _('Open and Save dialogs of Trinity programs'),
  };
  if (part === 'menus') return _('Entries in right-click menus');
  return [...programs, ...(part in others ? [others[part as keyof typeof others]] : [])].join(', ');
}

export const describePartState = ({ state }: Part): string =>
  ({
    ready: _('Ready'),
    'awaits login': _('Ready after you log in again'),
    'login missed it': _('Your login did not load this'),
    'switched off': _('Switched off in this session'),
    'not set up': _('Not set up'),
  })[state];
