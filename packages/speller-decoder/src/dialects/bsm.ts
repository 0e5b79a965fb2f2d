import { BsmError, type Keyboard, type Marker, type SpellerEvent } from '@bsm/core';
import { z } from 'zod';
import type { Decision } from '../decoder';
import { MAX_KEYS, keyboardSchema } from '../keyboard';
import type { Dialect, DialectContext, MarkerReader } from './dialect';

const VERSION = 1;
/** In UTF-16 code units; the largest keyboard fits. */
const MAX_MARKER_LENGTH = 131_072;

const key = z
  .int()
  .min(0)
  .max(MAX_KEYS - 1);
const common = { bsm: z.literal(VERSION), trial: z.int().min(0).nullish() };
const messageSchema = z.discriminatedUnion('kind', [
  z.object({
    ...common,
    kind: z.literal('trial-start'),
    cue: key.nullish(),
    keyboard: keyboardSchema.nullish(),
  }),
  z.object({
    ...common,
    kind: z.literal('flash'),
    keys: z.array(key).max(MAX_KEYS),
    target: z.boolean().nullish(),
  }),
  z.object({
    ...common,
    kind: z.literal('trial-end'),
    flashes: z.int().min(0).nullish(),
    aborted: z.boolean().nullish(),
  }),
  z.object({ ...common, kind: z.literal('decision') }),
]);
type Message<Kind = string> = z.infer<typeof messageSchema> & { kind: Kind };

const FIELDS = {
  'trial-start': ['cue', 'keyboard', 'rows', 'columns', 'symbols'],
  flash: ['keys', 'target'],
  'trial-end': ['flashes', 'aborted'],
  decision: ['status', 'key', 'symbol', 'probability', 'flashes', 'sequences'],
};

/**
 * An event or a decision as a marker of our own dialect. Its time goes in the marker's timestamp.
 *
 * @example
 * encodeMarker({ kind: 'flash', time: 12.5, trial: 0, keys: [0, 1, 2] });
 * // '{"bsm":1,"kind":"flash","trial":0,"keys":[0,1,2]}'
 */
export function encodeMarker(event: SpellerEvent | (Decision & { readonly kind: 'decision' })): string {
  return JSON.stringify({ ...event, bsm: VERSION }, ['bsm', 'kind', 'trial', ...FIELDS[event.kind]]);
}

/** The marker's JSON, if it claims to be in this dialect. */
function claimOf({ value }: Marker): { bsm: unknown } | undefined {
  if (typeof value !== 'string' || value.length > MAX_MARKER_LENGTH || !value.includes('"bsm"'))
    return undefined;
  try {
    const json: unknown = JSON.parse(value.trim());
    return typeof json === 'object' && json !== null && 'bsm' in json ? json : undefined;
  } catch {
    return undefined;
  }
}

class BsmReader implements MarkerReader {
  private keyboard: Keyboard | undefined;
  /** The sender's own number for the open trial. */
  private senderTrial: number | null | undefined;

  constructor(private readonly context: DialectContext) {
    if (context.isKeyboardFixed) this.keyboard = context.keyboard;
    context.trials.endsAreMarked = true;
  }

  read(marker: Marker): void {
    const claim = claimOf(marker);
    if (!claim) return this.context.ignore(marker, 'it is not JSON of the bsm dialect');
    if (typeof claim.bsm === 'number' && claim.bsm > VERSION)
      throw new BsmError(
        'unknown-dialect',
        `The markers are in version ${claim.bsm} of the bsm dialect and this program reads version ${VERSION}; update it.`,
      );
    const { data: message, error } = messageSchema.safeParse(claim);
    if (!message) return this.context.ignore(marker, `its ${String(error.issues[0].path[0])} is not valid`);
    if (message.kind === 'trial-start') this.start(marker, message);
    else if (message.kind === 'flash') this.flash(marker, message);
    else if (message.kind === 'trial-end') this.end(marker, message);
  }

  private start(marker: Marker, { trial, cue, keyboard }: Message<'trial-start'>): void {
    const { trials, keyboard: chosen, isKeyboardFixed } = this.context;
    if (isKeyboardFixed && keyboard && chosen.symbols.length !== keyboard.symbols.length)
      throw new BsmError(
        'invalid-option',
        `The markers announce a keyboard of ${keyboard.symbols.length} keys but the one given has ${chosen.symbols.length}; leave it out, or give the one that was shown.`,
      );
    this.keyboard = keyboard ?? this.keyboard;
    this.senderTrial = trial;
    if (keyboard) trials.announce({ keyboard });
    if (typeof cue === 'number' && this.isOnKeyboard(cue)) trials.announce({ cue });
    else if (typeof cue === 'number')
      this.context.ignore({ ...marker, value: `cue ${cue}` }, 'the keyboard has no such key');
    trials.startNow(marker.time);
  }

  private flash(marker: Marker, { trial, keys, target }: Message<'flash'>): void {
    if (!keys.every((key) => this.isOnKeyboard(key)))
      return this.context.ignore(marker, 'it lights a key that the keyboard lacks');
    if (this.isOtherTrial(trial)) this.context.trials.end();
    this.senderTrial = trial ?? this.senderTrial;
    this.context.trials.flash(marker.time, [...new Set(keys)], target ?? undefined);
  }

  private end({ time }: Marker, { trial, flashes, aborted }: Message<'trial-end'>): void {
    const { trials, onNotice } = this.context;
    if (this.isOtherTrial(trial)) return trials.end();
    if (typeof flashes === 'number' && flashes > trials.flashes)
      onNotice?.({
        code: 'gap',
        message: `The sender counted ${flashes} flashes in a trial, but the markers of only ${trials.flashes} arrived.`,
        time,
      });
    trials.end(time, aborted ?? false);
  }

  private isOtherTrial(trial: number | null | undefined): boolean {
    return typeof trial === 'number' && typeof this.senderTrial === 'number' && trial !== this.senderTrial;
  }

  private isOnKeyboard(key: number): boolean {
    return key < (this.keyboard?.symbols.length ?? MAX_KEYS);
  }
}

export const bsm: Dialect = {
  isSignature: (marker) => claimOf(marker) !== undefined,
  createReader: (context) => new BsmReader(context),
};
