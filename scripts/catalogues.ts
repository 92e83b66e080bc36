// A step of `npm run build`. It compiles po/ into dist/locale/: a catalogue for the window's gettext in each language,
// and one file with all of them for Node. So building needs no gettext on the machine.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { mo, po } from 'gettext-parser';
import { packageFile } from '../program/package-info.js';
import type { Catalogues } from '../program/translations.js';

const all: Catalogues = {};
for (const name of readdirSync(packageFile('po')).filter((file) => file.endsWith('.po'))) {
  const language = basename(name, '.po');
  const catalogue = po.parse(readFileSync(packageFile(`po/${name}`)));
  const folder = packageFile(`dist/locale/${language}/LC_MESSAGES`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/tde-hidden-files.mo`, mo.compile(catalogue));
  const translated = Object.values(catalogue.translations['']).filter(
    ({ msgid, msgstr, comments }) =>
      msgid !== '' && msgstr.every(Boolean) && !comments?.flag?.includes('fuzzy'),
  );
  all[language] = {
    plural: /\bplural\s*=([^;]+)/.exec(catalogue.headers['Plural-Forms'] ?? '')?.[1] ?? 'n != 1',
    texts: Object.fromEntries(translated.map(({ msgid, msgstr }) => [msgid, msgstr])),
  };
}
writeFileSync(packageFile('dist/locale/all.json'), JSON.stringify(all));
