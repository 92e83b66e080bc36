// Rule sets of any size for which no DFA settles: each new name leads to states that none has reached before.
import { randomNumbers } from './support/inputs.js';

interface Dice {
  letter(): string;
  word(): string;
  extension(): string;
}

type Shape = (dice: Dice) => string;

const EXTENSIONS = ['js', 'py', 'h', 'c', 'gz', 'png', 'txt', 'json', 'html', 'so', 'md', 'svg'];

const letters = (dice: Dice, count: number): string[] => Array.from({ length: count }, () => dice.letter());

export const SHAPES = {
  '`*a*b*c`': (dice) => `wc=\t*${letters(dice, 3).join('*')}`,
  '`*a*b*c*`': (dice) => `wc=\t*${letters(dice, 3).join('*')}*`,
  'inverted `*word*`': (dice) => `wc!\t*${dice.word()}*`,
  '`!(*word*).ext`': (dice) => `wc=\t!(*${dice.word()}*).${dice.extension()}`,
  '`^(?!.*word).*\\.ext$`': (dice) => `rc=\t^(?!.*${dice.word()}).*\\.${dice.extension()}$`,
  '`^(?=.*word)(?=.*word)`': (dice) => `rc=\t^(?=.*${dice.word()})(?=.*${dice.word()})`,
  '`*a???????????`': (dice) => `wc=\t*${dice.letter()}${'?'.repeat(8 + (dice.letter().charCodeAt(0) % 12))}`,
  '`*[abc]*[def]*[ghi]`': (dice) => `wc=\t${[1, 2, 3].map(() => `*[${letters(dice, 3).join('')}]`).join('')}`,
  '`*a*b*c*d*e*`, any case': (dice) => `wi=\t*${letters(dice, 5).join('*')}*`,
} satisfies Record<string, Shape>;

export function specOf(shape: Shape, count: number): string {
  const random = randomNumbers(count);
  const letter = (): string => String.fromCharCode(0x61 + random(26));
  const dice: Dice = {
    letter,
    word: () => letters(dice, 3 + random(4)).join(''),
    extension: () => (random(count) < 6 ? EXTENSIONS[random(EXTENSIONS.length)] : letters(dice, 3).join('')),
  };
  return Array.from({ length: count }, () => shape(dice)).join('\t');
}
