import { mean, variance } from '@bsm/numerics';

/** One quantity's draws, chain by chain. All are equally long. */
export type Traces = readonly Float64Array[];

/**
 * Gelman and Rubin's potential scale reduction, with each chain cut in two so that drift shows too. It is 1 for a
 * quantity that never changed, and infinite for chains that each stayed at a value of their own.
 */
export function splitRHat(traces: Traces): number {
  const { within, pooled } = variances(halves(traces));
  return pooled === 0 ? 1 : Math.sqrt(pooled / within);
}

/**
 * How many independent draws would estimate the mean as well, from the split chains' autocorrelations, cut off by
 * Geyer's initial monotone sequence (Vehtari et al., 2021).
 */
export function effectiveSampleSize(traces: Traces): number {
  const chains = halves(traces);
  const { length } = chains[0];
  const total = chains.length * length;
  const { within, pooled } = variances(chains);
  if (pooled === 0) return total;
  const centred = chains.map(centre);
  const correlation = (lag: number): number =>
    lag === 0 ? 1 : 1 - (within - mean(centred.map((chain) => autocovariance(chain, lag)))) / pooled;

  let time = -1;
  let ceiling = Infinity;
  for (let lag = 0; ; lag += 2) {
    const even = correlation(lag);
    const pair = even + correlation(lag + 1);
    if (pair <= 0 || lag >= length - 4) {
      time += Math.max(even, 0);
      return total / Math.max(time, 1 / Math.log10(total));
    }
    ceiling = Math.min(ceiling, pair);
    time += 2 * ceiling;
  }
}

function halves(traces: Traces): Traces {
  const half = Math.floor(traces[0].length / 2);
  return traces.flatMap((trace) => [trace.subarray(0, half), trace.subarray(trace.length - half)]);
}

function variances(chains: Traces): { within: number; pooled: number } {
  const within = mean(chains.map((chain) => variance(chain)));
  const between = variance(chains.map((chain) => mean(chain)));
  return { within, pooled: within * (1 - 1 / chains[0].length) + between };
}

function centre(chain: Float64Array): Float64Array {
  const level = mean(chain);
  const centred = new Float64Array(chain.length);
  for (let i = 0; i < chain.length; i++) centred[i] = chain[i] - level;
  return centred;
}

function autocovariance(centred: Float64Array, lag: number): number {
  let total = 0;
  for (let i = lag; i < centred.length; i++) total += centred[i] * centred[i - lag];
  return total / centred.length;
}
