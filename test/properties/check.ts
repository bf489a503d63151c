import fc from 'fast-check'

const SCALE = Number(process.env.FC_RUNS ?? 1)
const SEED = Number(process.env.FC_SEED ?? 1)

/** Runs a property. FC_RUNS multiplies its number of runs, and FC_SEED picks other cases. */
export function check(runs, ...arbitrariesAndPredicate) {
  const property = fc.asyncProperty(...arbitrariesAndPredicate)
  return fc.assert(property, { numRuns: Math.ceil(runs * SCALE), seed: SEED, includeErrorInReport: true })
}

/** Starting an app costs far more than a request, so one run draws many values from one seed. */
export const seeds = fc.noShrink(fc.integer())
export const draw = (arbitrary, seed, count) => fc.sample(arbitrary, { seed, numRuns: count })

/** Counts outcomes, so that a property cannot pass on cases that are all alike. */
export function tally() {
  const outcomes = []
  return {
    add: (outcome) => void outcomes.push(outcome),
    assertShare(t, outcome, least) {
      const share = outcomes.filter((each) => each === outcome).length / outcomes.length
      t.ok(share >= least, `${Math.round(share * 100)} % of ${outcomes.length} cases are ${outcome}`)
    },
  }
}
