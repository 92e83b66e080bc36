// What becomes of text on its way over a bus.

/** U+FDD0 to U+FDEF, and the last two code points of each plane, spelled in UTF-16. */
const NONCHARACTERS =
  /[\ufdd0-\ufdef\ufffe\uffff]|[\ud83f\ud87f\ud8bf\ud8ff\ud93f\ud97f\ud9bf\ud9ff\uda3f\uda7f\udabf\udaff\udb3f\udb7f\udbbf\udbff][\udffe\udfff]/g;

/** A NUL in a string would cost the connection. So would a lone surrogate, which encoding replaces. */
export const asArgument = (text: string): string =>
  text.includes('\0') ? text.replaceAll('\0', '\ufffd') : text;

/** Text as a reply or a signal carries it. sd-bus cannot read a message with a non-character in it. */
export const asAnswer = (text: string): string => asArgument(text).replace(NONCHARACTERS, '\ufffd');
