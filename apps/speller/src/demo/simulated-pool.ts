import { BsmError } from '@bsm/core';
import { addToPool, type Pool } from '@bsm/pipeline';
import { simulateRecording } from '@bsm/simulator';
import { of } from 'rxjs';

const PEOPLE = 8;

/** Other virtual people than the demo's participant. */
export async function simulatedPool(): Promise<Pool> {
  let pool: Pool | undefined;
  for (let seed = 1; seed <= PEOPLE; seed++) {
    const { signal, events, keyboard } = simulateRecording({ seed, text: 'SIGNAL', sequences: 8, rate: 128 });
    pool = await addToPool(pool, `Simulated ${seed}`, { keyboard, events, signal$: of(signal) });
  }
  if (!pool) throw new BsmError('too-little-data', 'The simulated pool is empty.');
  return pool;
}
