import { BsmError, channelKey, requireInteger } from '@bsm/core';

/** Seen from above, with Cz at the origin: x to the right ear, y to the nose, and Fpz, T8 and Oz at radius 1. */
export interface Position {
  readonly x: number;
  readonly y: number;
}

export interface Electrode extends Position {
  readonly name: string;
}

const SPELLER_CAP = ['Fz', 'Cz', 'P3', 'Pz', 'P4', 'PO7', 'Oz', 'PO8'];
const MAX_CHANNELS = 1024;

/** The 10-10 rows from front to back, each from left to right. The ends of a row lie on the unit circle. */
const ROWS = [
  'Fp1 Fpz Fp2',
  'AF7 AF3 AFz AF4 AF8',
  'F7 F5 F3 F1 Fz F2 F4 F6 F8',
  'FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8',
  'T7 C5 C3 C1 Cz C2 C4 C6 T8',
  'TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8',
  'P7 P5 P3 P1 Pz P2 P4 P6 P8',
  'PO7 PO3 POz PO4 PO8',
  'O1 Oz O2',
];

/** The order in which a cap grows beyond the speller's eight, before the rest of the 10-10 system. */
const NEXT_CHOICES =
  'F3 F4 C3 C4 CPz POz O1 O2 Fp1 Fp2 F7 F8 T7 T8 P7 P8 FCz FC1 FC2 CP1 CP2 CP5 CP6 PO3 PO4';

/** The named electrodes, or that many. A name outside the 10-10 system gets a place of its own. */
export function placeElectrodes(channels: readonly string[] | number = SPELLER_CAP): Electrode[] {
  const count = requireInteger(
    'The number of channels',
    typeof channels === 'number' ? channels : channels.length,
  );
  if (count > MAX_CHANNELS) {
    throw new BsmError('invalid-option', `At most ${MAX_CHANNELS} channels can be simulated, not ${count}.`);
  }
  const standard = standardElectrodes();
  const byKey = new Map(standard.map((electrode) => [channelKey(electrode.name), electrode]));
  const preferred = [
    ...new Set([...SPELLER_CAP, ...NEXT_CHOICES.split(' '), ...standard.map(({ name }) => name)]),
  ];
  return Array.from({ length: count }, (_, index) => {
    const name = typeof channels === 'number' ? (preferred[index] ?? `E${index + 1}`) : channels[index];
    return { ...(byKey.get(channelKey(name)) ?? spreadEvenly(index)), name };
  });
}

function standardElectrodes(): Electrode[] {
  return ROWS.flatMap((row, index) => {
    const azimuth = (Math.PI * (index + 1)) / 10;
    const midline = 1 - index / 4;
    return row.split(' ').map((name, column, names) => {
      const side = (2 * column) / (names.length - 1) - 1;
      return { name, x: side * Math.sin(azimuth), y: midline + side ** 2 * (Math.cos(azimuth) - midline) };
    });
  });
}

/** Any number of these, from the first on, cover the scalp evenly: the steps are irrational shares of a turn and of the area. */
export function spreadEvenly(index: number): Position {
  const radius = 1.1 * Math.sqrt((0.1 + index * 0.754877666) % 1);
  const angle = 2 * Math.PI * (0.75 + index * 0.569840291);
  return { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
}

/** What each electrode picks up of a source under `centre`: 1 above it, falling off over `spread`. */
export function topography(electrodes: readonly Position[], centre: Position, spread: number): Float64Array {
  return Float64Array.from(electrodes, ({ x, y }) =>
    Math.exp(-((x - centre.x) ** 2 + (y - centre.y) ** 2) / (2 * spread ** 2)),
  );
}
