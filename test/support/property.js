import fc from 'fast-check';

/** Seeded, so that a failure repeats. `SEED=7 RUNS=50 npm test` explores further: RUNS multiplies the cases. */
export function forAll(arbitraries, check, runs = 500) {
  const { SEED = 20261221, RUNS = 1 } = process.env;
  const property = fc.property(...arbitraries, (...values) => void check(...values));
  fc.assert(property, { seed: Number(SEED), numRuns: runs * Number(RUNS) });
}
