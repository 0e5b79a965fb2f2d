import { channelKey } from '@bsm/core';

/** Seen from above with the nose up. Nasion, inion and ears lie on the unit circle. */
export type Position = readonly [x: number, y: number];

/** The rows of the 10-10 system, in tenths of the way from nasion to inion. */
const ROWS = new Map(
  ['n', 'fp', 'af', 'f', 'fc ft', 'c t', 'cp tp', 'p', 'po', 'o', 'i'].flatMap((names, row) =>
    names.split(' ').map((name) => [name, row] as const),
  ),
);
/** The radius of the ring through Fpz, T7, Oz and T8. */
const RING = 0.8;
/** Electrodes 7 and 8 are four steps from the midline, on that ring. */
const STEPS_TO_RING = 4;

/** Where a 10-20 or 10-10 electrode lies, or undefined for any other name. */
export function electrodePosition(name: string): Position | undefined {
  const [, letters = '', place = ''] = /^([a-z]{1,2}?)(z|[1-9]|10)$/.exec(channelKey(name)) ?? [];
  const row = ROWS.get(letters);
  if (row === undefined) return undefined;
  const midline = 1 - row / 5;
  if (place === 'z') return [0, midline];

  // Odd numbers are on the left. Each row meets the ring 18 degrees further round.
  const side = Number(place) % 2 === 1 ? -1 : 1;
  const steps = Math.ceil(Number(place) / 2);
  const angle = (Math.min(Math.max(row, 1), 9) * Math.PI) / 10;
  const onCircle = (radius: number): Position => [side * radius * Math.sin(angle), radius * Math.cos(angle)];
  if (steps > STEPS_TO_RING || row === 0 || row === 10) return onCircle(1);
  if (row === 1 || row === 9) return steps === 1 ? onCircle(RING) : undefined;
  const [x, y] = onCircle(RING);
  const share = steps / STEPS_TO_RING;
  return [share * x, midline + share ** 2 * (y - midline)];
}
