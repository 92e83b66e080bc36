// Timing, and the tables that the results are printed in.

export function percentile(values: readonly number[], share: number): number {
  return values.slice().sort((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

export const bestOf = (times: readonly number[]): number => Math.min(...times);

export async function millisecondsFor(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** A summary of each contender's times. They take turns, so that a busy moment of the machine hits all alike. */
export async function race(
  rounds: number,
  contenders: readonly (() => unknown)[],
  summary = median,
): Promise<number[]> {
  const times = contenders.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, contender] of contenders.entries()) times[i].push(await millisecondsFor(contender));
  }
  return times.map((each) => summary(each));
}

export const figure = (value: number, unit = ''): string =>
  value.toLocaleString('en', { maximumSignificantDigits: 3 }) +
  (unit === '' || unit === '×' ? unit : ` ${unit}`);

const verdict = (isMet: boolean): string => (isMet ? 'met' : '**missed**');

/** Two cells: the value, and the target with whether it was met. */
export const atMost = (value: number, limit: number, unit = '×'): string[] => [
  figure(value, unit),
  `≤ ${figure(limit, unit)}: ${verdict(value <= limit)}`,
];

export function printTable(heading: readonly string[], rows: readonly (readonly string[])[]): void {
  const widths = heading.map((title, i) =>
    Math.max(3, title.length, ...rows.map((row) => (row[i] ?? '').length)),
  );
  const line = (cells: readonly string[]): string =>
    `| ${widths.map((width, i) => (cells[i] ?? '').padEnd(width)).join(' | ')} |`;
  console.log([heading, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n') + '\n');
}
