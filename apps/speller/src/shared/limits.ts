/** The least and the greatest value of each numeric setting, for the form and for the server's check. */
export const RANGES = {
  flashMs: [30, 500],
  gapMs: [15, 1000],
  pauseMs: [200, 15_000],
  delayMs: [-50, 400],
  confidence: [0.5, 0.999],
  minSequences: [1, 30],
  maxSequences: [1, 30],
  calibrationSequences: [1, 15],
} as const;

export const MAX_NAME_LENGTH = 60;
export const MAX_PHRASE_LENGTH = 200;
export const MAX_LAYOUT_LENGTH = 1000;
export const MAX_KEYS = 144;
export const MAX_MESSAGE_BYTES = 8192;
export const MAX_STRENGTH = 6;
