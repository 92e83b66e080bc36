// Questions to a user on a terminal. Enter alone means yes. Without a terminal, the answer is no.
import { createInterface } from 'node:readline/promises';
import { isatty } from 'node:tty';
import type { Consent } from '../install/notes.js';
import { printableLines } from './output.js';
import { describeOffer } from './words/install.js';

export async function agrees(question: string): Promise<boolean> {
  if (!isatty(0) || !isatty(2) || process.stdin.readableEnded) return false;
  // With `terminal: false` the input comes line by line, so an answer typed ahead is kept for the next question.
  const terminal = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
  const ended = new Promise<string>((resolve) => terminal.on('close', () => resolve('no')));
  const asking = terminal.question(`${printableLines(question)} [Y/n] `);
  const answer = (await Promise.race([asking.catch(() => 'no'), ended])).trim();
  terminal.close();
  return answer === '' || /^y/i.test(answer);
}

export const consentBy =
  ({ yes }: { yes?: boolean }): Consent =>
  async (offer) =>
    yes === true || agrees([...describeOffer(offer), 'Add it?'].join('\n'));
