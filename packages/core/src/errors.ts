/** Stable: programs may branch on these. Messages may be reworded. */
export type ErrorCode =
  | 'invalid-option'
  | 'invalid-data'
  | 'channel-mismatch'
  | 'preparation-mismatch'
  | 'clock-mismatch'
  | 'missing-labels'
  | 'too-little-data'
  | 'unknown-dialect'
  | 'ambiguous'
  | 'file-access'
  | 'damaged-file'
  | 'unsupported-format'
  | 'limit-exceeded'
  | 'stream-not-found'
  | 'stream-lost'
  | 'protocol-error'
  | 'backend-unavailable'
  | 'cancelled';

// A program may load both the ESM and the CommonJS build, and so have two classes.
const BRAND = Symbol.for('@bsm/core/BsmError');

/** A fault in the input or the set-up. The message is one sentence naming the cause and the remedy. */
export class BsmError extends Error {
  override readonly name = 'BsmError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    Object.defineProperty(this, BRAND, { value: true });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && BRAND in value;
  }
}

/** Returns `value`, or throws unless it is a finite number above zero. */
export function requirePositive(name: string, value: number): number {
  if (Number.isFinite(value) && value > 0) return value;
  throw new BsmError('invalid-option', `${name} must be a number above 0, not ${value}.`);
}

/** Returns `value`, or throws unless it is a whole number of at least `least`. */
export function requireInteger(name: string, value: number, least = 1): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new BsmError('invalid-option', `${name} must be a whole number of at least ${least}, not ${value}.`);
}

/** Returns `value`, or throws unless it lies strictly between 0 and 1. */
export function requireProbability(name: string, value: number): number {
  if (value > 0 && value < 1) return value;
  throw new BsmError('invalid-option', `${name} must lie between 0 and 1, not ${value}.`);
}
