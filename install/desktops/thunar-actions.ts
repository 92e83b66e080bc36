// Thunar has one file for all actions, and the user's own hides the system's. It is edited as text, one character
// for each byte, so that taking our actions out gives the same bytes again.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { xdgHome } from '../../config/locations.js';
import { bytesOf, fromFs, RAW_ENCODING } from '../../files/raw-path.js';
import { readSmallFile } from '../../files/read-file.js';
import { translate, translationsOf } from '../../program/translations.js';
import { quoteForShell, systemRoot, type NewFile } from '../desktop.js';
import { ENTRIES, fieldsOf, fill, SUBMENU, type Entry, type Fields } from './menu-entries.js';

const NO_ACTIONS = '<?xml version="1.0" encoding="UTF-8"?>\n<actions>\n</actions>\n';
const WAS_MISSING = ' There was no file.';
const WAS_EMPTY = ' The list was empty.';
const OUR_ACTION =
  /<action>(?:(?!<\/?action>)[^])*<unique-id>tde-hidden-[\w-]+<\/unique-id>[^]*?<\/action>\n?/g;

export const usersActions = (): string => join(xdgHome(process.env, 'config'), 'Thunar/uca.xml');
const withoutComments = (xml: string): string =>
  xml.replace(/<!--[^]*?-->/g, (comment) => ' '.repeat(comment.length));

function systemsActions(): string {
  const folders = (process.env.XDG_CONFIG_DIRS || join(systemRoot(), 'etc/xdg')).split(':');
  const path = folders.map((folder) => join(folder, 'Thunar/uca.xml')).find((file) => existsSync(file));
  return path ? readFileSync(path, RAW_ENCODING) : NO_ACTIONS;
}

export function withoutOurActions(bytes: Buffer): Buffer | undefined {
  const merged = bytes.toString(RAW_ENCODING);
  let xml = merged.replace(OUR_ACTION, '');
  if (merged.includes(WAS_EMPTY)) xml = xml.replace(/(<actions\s*)><\/actions>/, '$1/>');
  return merged.includes(WAS_MISSING) && xml === systemsActions() ? undefined : bytesOf(fromFs(xml));
}

const escaped = (text: string): string =>
  text.replace(/[<>&]|[^ -~]/gu, (sign) => `&#${sign.codePointAt(0)};`);

const element = (name: string, text: string): string =>
  [
    `<${name}>${escaped(text)}</${name}>`,
    ...translationsOf(text).map(
      ([language, other]) => `<${name} xml:lang="${language}">${escaped(other)}</${name}>`,
    ),
  ].join('');

/**
 * To Thunar's actions, a click on a folder's empty space looks just like that folder being selected. So one folder
 * alone gets only the entry for the window, in which it can be hidden too.
 */
const selectionsFor = ({ action }: Entry): Fields[] =>
  action === 'settings'
    ? [{ SUFFIX: '', RANGE: '', FOLDERS: '<directories/>' }]
    : [
        { SUFFIX: '', RANGE: '1-1', FOLDERS: '' },
        { SUFFIX: '-several', RANGE: '2-1000000', FOLDERS: '<directories/>' },
      ];

const actionFor = (entry: Entry, selection: Fields, launcher: string, NOTE: string): string =>
  fill('thunar-action.xml', {
    ...fieldsOf(entry),
    ...selection,
    NOTE,
    NAME: element('name', entry.name),
    COMMENT: element('description', entry.comment),
    SUBMENU: escaped(translate(SUBMENU)),
    LAUNCHER: escaped(quoteForShell(launcher).replaceAll('%', '%%')),
  });

export async function withOurActions(launcher: string): Promise<NewFile> {
  const path = usersActions();
  const { bytes, problem } = await readSmallFile(path);
  const own = bytes && withoutOurActions(bytes)?.toString(RAW_ENCODING);
  const theirs = own ?? systemsActions();
  const end = [...withoutComments(theirs).matchAll(/<\/actions\s*>|(?<=<actions\s*)\/>/g)].at(-1);
  if (problem || !end)
    throw new Error(
      `cannot add to Thunar's actions in ${path}: ${problem ?? 'it has no list of actions'}. Nothing was written.`,
    );
  const isEmpty = end[0] === '/>';
  const NOTE = (own === undefined ? WAS_MISSING : '') + (isEmpty ? WAS_EMPTY : '');
  const ours = ENTRIES.flatMap((entry) =>
    selectionsFor(entry).map((selection) => actionFor(entry, selection, launcher, NOTE)),
  ).join('');
  const xml =
    theirs.slice(0, end.index) +
    (isEmpty ? `>${ours}</actions>` : ours + end[0]) +
    theirs.slice(end.index + end[0].length);
  return { path, content: bytesOf(fromFs(xml)), isMerged: true };
}
