// Everything that the window says about rules and files, in whole sentences for the translators.
import Gettext from 'gettext';
import type Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import { fill, printable, problemInWords } from './shared-words.js';
import type { Doubt, ForEachPart, Part, Preview, Problem, ShapedRule, Why } from './protocol.js';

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
      if (why.neighbour === undefined) return fill(_('Hidden by the set %s'), quoted([_(why.title)]));
      return fill(
        _('Hidden by the set %s, because it belongs to %s'),
        quoted([_(why.title)]),
        quoted([why.neighbour]),
      );
    case 'rule':
      if (why.neighbour === undefined) return fill(_('Hidden by a rule: %s'), titleOfRule(why.rule));
      return fill(_('Hidden by a rule, because it is next to %s'), quoted([why.neighbour]));
    case 'one by one':
      return _('You have hidden this item');
    case 'listed':
      return _('It is on this folder’s own list of hidden items');
    case 'git':
      return _('Git ignores it');
    case 'backup':
      return _('File managers hide backups, whose names end with “~”');
  }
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

export function describePreview({ hides, shows }: Preview, folder: string): string {
  if (hides.count > 0)
    return fill(
      ngettext('This hides %d item in %s', 'This hides %d items in %s', hides.count),
      hides.count,
      quoted([folder]),
    );
  if (shows.count > 0)
    return fill(
      ngettext('This shows %d item in %s', 'This shows %d items in %s', shows.count),
      shows.count,
      quoted([folder]),
    );
  return fill(_('This changes nothing in %s'), quoted([folder]));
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
