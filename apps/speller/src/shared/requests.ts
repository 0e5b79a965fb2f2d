import { z } from 'zod';
import { MAX_NAME_LENGTH, MAX_PHRASE_LENGTH, MAX_STRENGTH } from './limits';
import { settingsSchema } from './settings';

const name = z
  .string()
  .trim()
  .min(1)
  .max(MAX_NAME_LENGTH)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'must not hold control characters');
const label = z.string().max(255);
const phrase = z.string().max(MAX_PHRASE_LENGTH);
const count = z.int().min(0).max(1e9);

export const streamChoiceSchema = z.strictObject({ name: label.min(1), type: label, sourceId: label });
export const startSchema = z.enum(['pool', 'calibration', 'saved']);

function request<Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & Shape, z.core.$strict> {
  return z.strictObject({ type: z.literal(type), ...shape });
}

/** Every message that a page may send. */
export const requestSchema = z.discriminatedUnion('type', [
  request('ping', { sent: z.number() }),
  request('display', {
    display: z
      .strictObject({
        ownWindow: z.boolean(),
        visible: z.boolean(),
        refreshRate: z.number().min(1).max(1000),
      })
      .nullable(),
  }),
  request('flash', {
    trial: count,
    index: count,
    /** The frame that showed the flash, in seconds on the page's clock. */
    pageTime: z.number(),
    /** The server's clock less the page's. */
    clockOffset: z.number(),
    clockUncertainty: z.number().min(0),
    late: z.boolean(),
  }),
  request('trial-over', { trial: count, droppedFrames: count }),
  request('speech-failed', {}),
  request('watch-traces', { on: z.boolean() }),
  request('dismiss', { id: count }),
  request('run', {}),
  request('stop', {}),
  request('find-streams', {}),
  request('choose-stream', { stream: streamChoiceSchema }),
  request('measure-delay', { channel: label }),
  request('read-library', {}),
  request('settings', { settings: settingsSchema }),
  request('begin', { user: name, pool: label.nullable(), start: startSchema, run: z.boolean().optional() }),
  request('copy', { text: phrase.nullable() }),
  request('leave-pause', {}),
  request('finish', {}),
  request('join-pool', { pool: name, as: name, consent: z.literal(true) }),
  request('close-session', {}),
  request('direct-participant', {
    wish: phrase.optional(),
    strength: z.number().min(0).max(MAX_STRENGTH).optional(),
    lookingAway: z.boolean().optional(),
    unplugged: z.boolean().optional(),
    errand: z.enum(['mistake', 'speak', 'pause', 'resume']).optional(),
  }),
]);

export type Request = z.infer<typeof requestSchema>;
export type RequestOf<Type extends Request['type']> = Extract<Request, { type: Type }>;
export type StreamChoice = z.infer<typeof streamChoiceSchema>;
export type Start = z.infer<typeof startSchema>;
