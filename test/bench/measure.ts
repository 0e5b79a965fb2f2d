/** One line of the benchmark's table. Each `*.bench.ts` default-exports `async () => Row[]`. */
export interface Row {
  part: 'Model' | 'Stream' | 'Files' | 'LSL' | 'Speller';
  work: string;
  value: number;
  unit: string;
  /** Which way is good; `must` and `aim` are bounds on that side. */
  better: 'lower' | 'higher';
  must?: number;
  aim?: number;
}

export function percentile(values, share) {
  const sorted = [...values].sort((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))];
}

/** The median wall time of `work` in seconds, after one run that warms up the compiler. */
export async function medianSeconds(work, runs = 5) {
  await work();
  const times = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    times.push((performance.now() - start) / 1000);
  }
  return percentile(times, 0.5);
}

export function modelRow(work, value, unit, bounds = {}): Row {
  return { part: 'Model', work, value, unit, better: 'lower', ...bounds };
}
