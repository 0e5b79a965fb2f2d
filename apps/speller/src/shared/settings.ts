import { z } from 'zod';
import { LAYOUTS } from './layouts';
import { MAX_LAYOUT_LENGTH, RANGES } from './limits';

function within([least, greatest]: readonly [number, number]): z.ZodNumber {
  return z.number().min(least).max(greatest);
}

export const settingsSchema = z
  .strictObject({
    layout: z.string().min(1).max(MAX_LAYOUT_LENGTH),
    /** `en`, the name of a text file in the languages folder, or null for no language prior. */
    language: z.string().min(1).max(255).nullable(),
    schedule: z.enum(['row-column', 'checkerboard', 'single-key']),
    flashMs: within(RANGES.flashMs),
    gapMs: within(RANGES.gapMs),
    /** Between one selection and the first flash of the next. */
    pauseMs: within(RANGES.pauseMs),
    /** From a flash's frame to its light in the signal. Added to the time of every flash. */
    delayMs: within(RANGES.delayMs),
    confidence: within(RANGES.confidence),
    minSequences: within(RANGES.minSequences).int(),
    maxSequences: within(RANGES.maxSequences).int(),
    calibrationSequences: within(RANGES.calibrationSequences).int(),
    photodiodePatch: z.boolean(),
  })
  .refine((settings) => settings.minSequences <= settings.maxSequences, {
    path: ['minSequences'],
    error: 'must not exceed maxSequences',
  });

export type Settings = z.infer<typeof settingsSchema>;

export const DEFAULT_SETTINGS: Settings = {
  layout: LAYOUTS['Letters and words'],
  language: 'en',
  schedule: 'row-column',
  flashMs: 100,
  gapMs: 70,
  pauseMs: 2500,
  delayMs: 0,
  confidence: 0.95,
  minSequences: 2,
  maxSequences: 15,
  calibrationSequences: 5,
  photodiodePatch: false,
};
