import { keyboardSchema } from '@bsm/speller-decoder';
import { z } from 'zod';
import { startSchema, streamChoiceSchema } from '../shared/requests';
import { settingsSchema } from '../shared/settings';
import { JsonFormat } from '../store/json-file';

const index = z.int().min(0);

const partSchema = z.object({
  /** Its files are named after it. */
  name: z.string().regex(/^(calibration|spelling)-\d+$/),
  keyboard: keyboardSchema,
  settings: settingsSchema,
  /** The arguments with which `bsm decode` repeats a spelling part. */
  decodeArguments: z.array(z.string()).nullable(),
});

/** A trial whose key is taken as known. Trials count from 0 in each part. */
const labelSchema = z.object({ part: z.string(), trial: index, key: index });

const selectionSchema = labelSchema.extend({
  symbol: z.string(),
  probability: z.number(),
  sequences: z.number(),
  /** What it took from the end of the text, and what it then put there. */
  erased: z.string(),
  added: z.string(),
  /** While copying: whether it brought the text closer to the phrase. */
  right: z.boolean().nullable(),
});

const recordSchema = z.object({
  user: z.string(),
  pool: z.string().nullable(),
  stream: streamChoiceSchema,
  start: startSchema,
  stage: z.enum(['calibrating', 'spelling', 'finished']),
  text: z.string(),
  /** Whether the user has chosen the pause key, and not yet chosen it again. */
  paused: z.boolean(),
  copy: z.object({ text: z.string(), from: index }).nullable(),
  /** Spent on trials, including the pauses between them, but not while paused or looking away. */
  spellingSeconds: z.number().min(0),
  parts: z.array(partSchema),
  cues: z.array(labelSchema),
  selections: z.array(selectionSchema),
  joinedPool: z.string().nullable(),
});

/** Of `session.json`. */
export const recordFormat = new JsonFormat('bsm-speller-session', recordSchema);

export type SessionRecord = z.infer<typeof recordSchema>;
export type Part = z.infer<typeof partSchema>;
export type Label = z.infer<typeof labelSchema>;
export type Selection = z.infer<typeof selectionSchema>;
