// Catalogues of other languages than German, built as those of po/ are.
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Desktop, ROOT } from '../support/desktop.js';

const ONE = '%d item is now hidden';
const catalogue = (plural, forms, more = '') => `msgid ""
msgstr "Content-Type: text/plain; charset=UTF-8\\nPlural-Forms: nplurals=${forms.length}; plural=${plural};\\n"

msgid "${ONE}"
msgid_plural "%d items are now hidden"
${forms.map((form, i) => `msgstr[${i}] "${form}"`).join('\n')}
${more}`;

const CATALOGUES = {
  ja: catalogue('0', ['ja']),
  pl: catalogue('(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2)', ['one', 'few', 'many']),
  pt: catalogue('(n != 1)', ['pt', 'pts'], '\nmsgid "Hide"\nmsgstr "Ocultar"\n'),
  pt_BR: catalogue('(n > 1)', ['br', 'brs'], '\n#, fuzzy\nmsgid "Hide"\nmsgstr "?"\n'),
};

test("a text follows the catalogue's plural forms, and gettext's order of locales", async (t) => {
  const desktop = new Desktop(t);
  for (const path of ['package.json', 'dist/program', 'dist/scripts/catalogues.js'])
    cpSync(join(ROOT, path), desktop.path('copy', path), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), desktop.path('copy/node_modules'));
  for (const [language, text] of Object.entries(CATALOGUES)) desktop.write(`copy/po/${language}.po`, text);
  t.like(await desktop.run(process.execPath, [desktop.path('copy/dist/scripts/catalogues.js')]), {
    status: 0,
  });
  const source = `import { ngettext, translate } from '${desktop.path('copy/dist/program/translations.js')}';
    console.log(...[0, 1, 2, 12, 22].map((n) => ngettext('${ONE}', 'en', n).slice(0, 4)), translate('Hide'));`;
  for (const [env, expected] of [
    [{ LANG: 'ja_JP.UTF-8' }, 'ja ja ja ja ja Hide'],
    [{ LANG: 'pl_PL.UTF-8' }, 'many one few many few Hide'],
    [{ LANG: 'pt_BR.UTF-8' }, 'br br brs brs brs Ocultar'],
    [{ LANG: 'pt_PT.UTF-8@euro' }, 'pts pt pts pts pts Ocultar'],
    [{ LANG: 'pl_PL.UTF-8', LANGUAGE: 'fr:ja:pt' }, 'ja ja ja ja ja Ocultar'],
    [{ LANG: 'pl_PL.UTF-8', LC_ALL: 'C', LANGUAGE: 'ja' }, 'en %d i en en en Hide'],
  ])
    t.is(
      (await desktop.run(process.execPath, ['--input-type=module', '-e', source], { env })).stdout,
      `${expected}\n`,
    );
});
