// The catalogues of po/, for the texts that Node shows on the desktop: menu entries and notifications.
// The window reads the same catalogues through gettext itself. The command stays English.
import { readFileSync } from 'node:fs';
import tannin from '@tannin/plural-forms';
import { packageFile } from './package-info.js';

/** The package's types say that this function is a property, but it is the module itself. */
const pluralForms = tannin as unknown as (expression: string) => (count: number) => number;

export interface Catalogue {
  /** The C expression of the header Plural-Forms, which gives the index of the form for a number n. */
  readonly plural: string;
  readonly texts: Record<string, string[] | undefined>;
}

/** By the name of each file in po/. */
export type Catalogues = Record<string, Catalogue>;

let loaded: Catalogues | undefined;
const catalogues = (): Catalogues =>
  (loaded ??= JSON.parse(readFileSync(packageFile('dist/locale/all.json'), 'utf8')) as Catalogues);

/** Marks a text for the translators, and leaves it as it is. */
export const N_ = (text: string): string => text;

export const translationsOf = (text: string): [language: string, text: string][] =>
  Object.entries(catalogues()).flatMap(([language, { texts }]) =>
    texts[text] ? [[language, texts[text][0]] as [string, string]] : [],
  );

/** In gettext's order: sr_RS@latin, sr@latin, sr_RS, sr. */
function variantsOf(locale: string): string[] {
  const [, language, territory = '', modifier = ''] = /^([^_.@]*)(_[^.@]*)?[^@]*(@.*)?$/s.exec(locale)!;
  return [language + territory + modifier, language + modifier, language + territory, language];
}

/** As in gettext, the first catalogue that has the text counts. */
function catalogueWith(
  text: string,
  { LANGUAGE, LC_ALL, LC_MESSAGES, LANG } = process.env,
): Catalogue | undefined {
  const locale = LC_ALL || LC_MESSAGES || LANG || 'C';
  const isPlain = (name: string): boolean => name === 'C' || name === 'POSIX';
  for (const name of isPlain(locale) ? [] : (LANGUAGE || locale).split(':').flatMap(variantsOf)) {
    if (isPlain(name)) break;
    if (Object.hasOwn(catalogues(), name) && catalogues()[name].texts[text]) return catalogues()[name];
  }
  return undefined;
}

export const translate = (text: string): string => catalogueWith(text)?.texts[text]![0] ?? text;

export function ngettext(one: string, many: string, count: number): string {
  const catalogue = catalogueWith(one);
  if (!catalogue) return count === 1 ? one : many;
  const forms = catalogue.texts[one]!;
  return forms[pluralForms(catalogue.plural)(count)] ?? forms[0];
}
