// Makes po/tde-hidden-files.pot, with gettext's own xgettext.
import { readdirSync, readFileSync } from 'node:fs';
import { po } from 'gettext-parser';
import { runProgram } from '../install/run-program.js';
import { packageFile } from '../program/package-info.js';
import { SET_DATA } from '../sets/all.js';

const filesIn = (folder: string, ending: string): string[] =>
  readdirSync(packageFile(folder))
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => `${folder}/${name}`);

const extract = async (...args: string[]) =>
  po.parse(
    await runProgram(['xgettext', '--from-code=UTF-8', '--no-location', '--output=-', ...args], {
      cwd: packageFile(''),
    }),
  ).translations[''];

export async function messageTemplate(): Promise<string> {
  const sources = [
    ...filesIn('gui', '.ts'),
    ...filesIn('gui/backend', '.ts'),
    'cli/commands/from-menu.ts',
    'matcher/syntax/parse-regex.ts',
    ...filesIn('install/desktops', '.ts'),
  ];
  const plain = [
    ...Object.values(SET_DATA).flatMap(({ title, description }) => [title, description]),
    ...(readFileSync(packageFile('plugins/menus/settings.desktop'), 'utf8').match(/(?<=^_\w+=).*/gm) ?? []),
  ];
  const messages = {
    ...(await extract('--language=Glade', ...filesIn('gui/ui', '.ui'))),
    ...(await extract(
      '--language=JavaScript',
      '--keyword=N_',
      '--keyword=translate',
      '--keyword=PatternError',
      ...sources,
    )),
    ...Object.fromEntries(plain.map((msgid) => [msgid, { msgid, msgstr: [''] }])),
    '': { msgid: '', msgstr: [''] },
  };
  const headers = { 'Project-Id-Version': 'tde-hidden-files', 'Content-Type': 'text/plain; charset=UTF-8' };
  return `${po
    .compile({ charset: 'utf-8', headers, translations: { '': messages } }, { foldLength: 0 })
    .toString()
    .trimEnd()}\n`;
}
