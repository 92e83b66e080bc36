// The catalogues of po/, for the texts that Node shows on the desktop: menu entries and notifications.
// The window reads the same catalogues through gettext itself. The command stays English.
import { readFileSync } from 'node:fs';
import { packageFile } from './package-info.js';

/** For each language, the forms of each text: one, or a singular and a plural. */
export type Catalogues = Record<string, Record<string, string[] | undefined>>;

let loaded: Catalogues | undefined;
const catalogues = (): Catalogues =>
  (loaded ??= JSON.parse(readFileSync(packageFile('dist/locale/all.json'), 'utf8')) as Catalogues);

/** Marks a text for the translators, and leaves it as it is. */
export const N_ = (text: string): string => text;

export const translationsOf = (text: string): [language: string, text: string][] =>
  Object.entries(catalogues()).flatMap(([language, texts]) =>
    texts[text] ? [[language, texts[text][0]] as [string, string]] : [],
  );

/** As gettext chooses it. */
function formsOf(text: string, { LANGUAGE, LC_ALL, LC_MESSAGES, LANG } = process.env): string[] | undefined {
  const locale = LC_ALL || LC_MESSAGES || LANG || 'C';
  const wanted =
    locale === 'C' || locale === 'POSIX'
      ? []
      : (LANGUAGE || locale).split(':').map((name) => name.split(/[_.@]/)[0]);
  const language = wanted.find((name) => name === 'en' || Object.hasOwn(catalogues(), name));
  return language === undefined ? undefined : catalogues()[language]?.[text];
}

export const translate = (text: string): string => formsOf(text)?.[0] ?? text;

/** For languages that have one plural, as English does. */
export function ngettext(one: string, many: string, count: number): string {
  return (formsOf(one) ?? [one, many])[count === 1 ? 0 : 1];
}
