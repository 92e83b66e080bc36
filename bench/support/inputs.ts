// What the benchmarks ask about: this machine's file names, and the rule sets.
import { linkSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { packageFile } from '../../program/package-info.js';

export const NAME_COUNT = 100_000;

export const ruleSet = (name: string): string =>
  readFileSync(packageFile(`bench/rules/${name}.spec`), 'utf8');

let found: { paths: string[]; names: string[] } | undefined;

/** `NAME_COUNT` entries, spread evenly over the system's folders. With fewer there, they repeat. */
export function realFiles(): { paths: string[]; names: string[] } {
  if (found) return found;
  const all: string[] = [];
  const walk = (folder: string): void => {
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        all.push(`${folder}/${entry.name}`);
        if (entry.isDirectory()) walk(`${folder}/${entry.name}`);
      }
    } catch {
      // A folder that is missing or private has no names to give.
    }
  };
  ['/etc', '/opt', '/usr', '/var/lib'].forEach(walk);
  const paths = sample(all, NAME_COUNT);
  return (found = {
    paths: flat(paths),
    names: flat(paths.map((path) => path.slice(path.lastIndexOf('/') + 1))),
  });
}

/** As they would come from `readdir`: V8 reads a slice or a concatenation of strings more slowly. */
export const flat = (texts: readonly string[]): string[] => texts.map((text) => Buffer.from(text).toString());

/** `count` of them, spread evenly. */
export const sample = <T>(items: readonly T[], count: number): T[] =>
  Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);

/** Gives whole numbers below its argument, the same ones for the same seed. */
export function randomNumbers(seed: number): (below: number) => number {
  return (below) => ((seed = (seed * 48271) % 0x7fffffff) >> 4) % below;
}

export function shuffled<T>(items: Iterable<T>): T[] {
  const random = randomNumbers(1);
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const other = random(i + 1);
    [result[i], result[other]] = [result[other], result[i]];
  }
  return result;
}

export const pack = (paths: readonly string[]): Buffer => Buffer.from(`${paths.join('\0')}\0`);

/** `large-1000` over and over, each copy with other letters. */
export function manyRules(copies: number): string {
  const fields = ruleSet('large-1000').split('\t');
  const shift = (pattern: string, by: number): string =>
    pattern.replace(/\\.|[a-z]/g, (found) =>
      found.length > 1 ? found : String.fromCharCode(97 + ((found.charCodeAt(0) - 97 + by) % 26)),
    );
  return Array.from({ length: copies }, (_, copy) =>
    fields.map((field, i) => (i % 2 ? shift(field, copy) : field)),
  )
    .flat()
    .join('\t');
}

/** Makes a folder of empty files with real names, each fifth a backup. Gives their paths. */
export function fill(folder: string, count: number): string[] {
  mkdirSync(folder, { recursive: true });
  const files = sample(realFiles().names, count).map(
    (name, i) => `${folder}/${i}-${name.slice(-60)}${i % 5 ? '' : '.bak'}`,
  );
  // A million inodes may be more than the disk has, so the largest folder is made of links.
  const step = count > 100_000 ? 1000 : 1;
  files.forEach((file, i) => (i % step ? linkSync(files[i - (i % step)], file) : writeFileSync(file, '')));
  return files;
}

export const SCRIPTS: Record<string, (letter: number) => string> = {
  Cyrillic: (letter) => String.fromCharCode(0x430 + letter),
  CJK: (letter) => String.fromCharCode(0x4e00 + letter * 97),
  decomposed: (letter) => String.fromCharCode(97 + letter) + (letter % 4 === 0 ? '\u0301' : ''),
};

/** With the letters before its first dot replaced. */
export const respelled = (name: string, script: string): string =>
  name.replace(/^[^.]*/, (stem) =>
    stem.replace(/[a-z]/g, (letter) => SCRIPTS[script](letter.charCodeAt(0) - 97)),
  );
