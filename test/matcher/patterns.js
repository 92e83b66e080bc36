// Random patterns, each with its meaning written down apart from the parsers: the naive matcher.
// `ends(name, start)` lists every position where a match that starts there can end.
import fc from 'fast-check';

export const names = fc.string({ unit: fc.constantFrom('a', 'a', 'b', 'A', '.', 'é', '😀'), maxLength: 8 });
export const longNames = fc
  .tuple(names, fc.constantFrom('a', 'b', 'ab', 'A.'), fc.integer({ min: 10, max: 66 }), names)
  .map(([start, middle, times, end]) => start + middle.repeat(times) + end);

const unique = (list) => [...new Set(list)];
const one = (source, test) => ({
  source,
  ends: (name, at) => (at < name.length && test(name[at]) ? [at + 1] : []),
});
const zeroWidth = (source, holds) => ({ source, ends: (name, at) => (holds(name, at) ? [at] : []) });
const after = (part, name, starts) => unique(starts.flatMap((start) => part.ends(name, start)));
const isWord = (character) => character !== undefined && 'abAé'.includes(character);

const sequence = (parts) => ({
  source: parts.map((part) => part.source).join(''),
  ends: (name, at) => parts.reduce((starts, part) => after(part, name, starts), [at]),
});

const choice = (parts) => ({
  source: parts.map((part) => part.source).join('|'),
  ends: (name, at) => unique(parts.flatMap((part) => part.ends(name, at))),
});

const repeat = (source, part, min, max) => ({
  source,
  ends(name, at) {
    const ends = [];
    for (let turn = 0, starts = [at]; turn <= Math.min(max, min + name.length); turn++) {
      if (turn >= min) ends.push(...starts);
      starts = after(part, name, starts);
    }
    return unique(ends);
  },
});

const characters = [
  ...['a', 'b', 'é', '😀'].map((letter) => one(letter, (other) => other === letter)),
  one('\\.', (other) => other === '.'),
  one('[a-b]', (other) => 'ab'.includes(other)),
  one('[^a]', (other) => other !== 'a'),
];

function patterns(atoms, compound) {
  const alternatives = (depth) => {
    const leaf = fc.constantFrom(...atoms);
    const item = depth === 0 ? leaf : fc.oneof(leaf, compound(alternatives(depth - 1), leaf));
    const options = fc.array(fc.array(item, { maxLength: 3 }).map(sequence), { minLength: 1, maxLength: 2 });
    return options.map((parts) => ({ ...choice(parts), first: parts[0] }));
  };
  return alternatives(3);
}

const COUNTS = [
  ['', 1, 1],
  ['*', 0, Infinity],
  ['+', 1, Infinity],
  ['?', 0, 1],
  ['{2}', 2, 2],
  ['{2,}', 2, Infinity],
  ['{1,3}', 1, 3],
  ['{,2}', 0, 2],
];

export const regexes = patterns(
  [
    ...characters,
    one('.', () => true),
    one('\\w', isWord),
    zeroWidth('^', (_, at) => at === 0),
    zeroWidth('$', (name, at) => at === name.length),
    zeroWidth('\\b', (name, at) => isWord(name[at - 1]) !== isWord(name[at])),
    zeroWidth('\\B', (name, at) => isWord(name[at - 1]) === isWord(name[at])),
  ],
  (inner, leaf) =>
    fc.oneof(
      fc
        .tuple(inner, fc.constantFrom(...COUNTS))
        .map(([part, [text, ...n]]) => repeat(`(${part.source})${text}`, part, ...n)),
      fc
        .tuple(leaf, fc.constantFrom(...COUNTS))
        .map(([part, [text, ...n]]) => repeat(part.source + text, part, ...n)),
      fc
        .tuple(inner, fc.boolean())
        .map(([part, wanted]) =>
          zeroWidth(
            `(?${wanted ? '=' : '!'}${part.source})`,
            (name, at) => part.ends(name, at).length > 0 === wanted,
          ),
        ),
    ),
).filter(({ source }) => source !== '');

const anyCharacter = one('?', () => true);
const anyText = repeat('*', anyCharacter, 0, Infinity);
const GROUPS = { '@': [1, 1], '?': [0, 1], '*': [0, Infinity], '+': [1, Infinity] };

export const wildcards = patterns([...characters, anyCharacter, anyText], (inner) =>
  fc.tuple(inner, fc.constantFrom(...'@?*+!!')).map(([part, sign]) => {
    const source = `${sign}(${part.source})`;
    if (sign !== '!') return repeat(source, part, ...GROUPS[sign]);
    return {
      source,
      ends: (name, at) => anyText.ends(name, at).filter((end) => !part.ends(name, at).includes(end)),
    };
  }),
)
  .map(({ first }) => first)
  .filter(({ source }) => source !== '');
