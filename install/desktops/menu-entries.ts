// The entries of the context menus, and the templates of plugins/menus/.
import { N_, translationsOf } from '../../program/translations.js';
import { fillTemplate } from '../service-files.js';

export const SUBMENU = N_('Hidden Files');

/** `trinityIcon` is for Trinity's themes, which have none of the usual names, and whose `remove` looks like deleting. */
export const ENTRIES = [
  {
    action: 'hide',
    name: N_('Hide'),
    comment: N_('Hide exactly these files'),
    icon: 'view-conceal-symbolic',
    trinityIcon: 'zoom-out',
  },
  {
    action: 'unhide',
    name: N_('Unhide'),
    comment: N_('Show exactly these files'),
    icon: 'view-reveal-symbolic',
    trinityIcon: 'zoom-in',
  },
  {
    action: 'like',
    name: N_('Hide All Like This…'),
    comment: N_('Choose which similar files to hide'),
    icon: 'edit-find-symbolic',
    trinityIcon: 'filter',
  },
  {
    action: 'settings',
    name: N_('Hidden Files…'),
    comment: N_('See what is hidden in this folder'),
    icon: 'preferences-system-symbolic',
    trinityIcon: 'configure',
  },
  {
    action: 'move',
    name: N_('Move or Rename with Hidden Files…'),
    comment: N_('Take along the hidden files that belong to these'),
    icon: 'document-send-symbolic',
    trinityIcon: 'goto',
  },
].map((entry, i) => ({
  ...entry,
  // Dolphin and Nemo sort by the id. Installed files are named after the id, so new entries go last.
  id: `tde-hidden-${i + 1}-${entry.action}`,
}));

export type Entry = (typeof ENTRIES)[number];
export type Fields = Readonly<Record<string, string>>;

export const fieldsOf = ({ id, action, name, comment, icon }: Entry): Fields => ({
  ID: id,
  ACTION: action,
  NAME: name,
  COMMENT: comment,
  ICON: icon,
});

/** A line of a template whose key starts with `_` is followed by its translations. */
export const fill = (template: string, fields: Fields): string =>
  fillTemplate(`plugins/menus/${template}`, fields).replace(
    /^_([\w-]+)=(.*)$/gm,
    (_, key: string, text: string) =>
      [
        `${key}=${text}`,
        ...translationsOf(text).map(([language, translated]) => `${key}[${language}]=${translated}`),
      ].join('\n'),
  );
