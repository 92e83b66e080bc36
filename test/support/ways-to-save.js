const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();

/** What editors and people make of a clean text file. */
export const WAYS_TO_SAVE = {
  'a BOM': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'UTF-16': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'big-endian UTF-16': (text) => utf16be(`\ufeff${text}`),
  'UTF-16 with no BOM': (text) => Buffer.from(text, 'utf16le'),
  'big-endian UTF-16 with no BOM': utf16be,
  'no final newline': (text) => text.trimEnd(),
  'a title line': (text) => `My settings\n${text}`,
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n\n')}`,
};
