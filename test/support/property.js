import fc from 'fast-check';

/** Seeded, so that a failure repeats. `SEED=7 RUNS=50 npm test` explores further: RUNS multiplies the cases. */
function parameters(runs) {
  const { SEED = 20261221, RUNS = 1 } = process.env;
  return { seed: Number(SEED), numRuns: runs * Number(RUNS) };
}

export function forAll(arbitraries, check, runs = 500) {
  const property = fc.property(...arbitraries, (...values) => void check(...values));
  fc.assert(property, parameters(runs));
}

/** For a check that returns a promise. */
export function forAllAsync(arbitraries, check, runs) {
  const property = fc.asyncProperty(...arbitraries, async (...values) => void (await check(...values)));
  return fc.assert(property, parameters(runs));
}
