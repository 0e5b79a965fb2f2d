import { BsmError } from '@bsm/core';
import { z } from 'zod';
import type { Model } from '../model';
import type { Pool } from '../pool';
import { parse, stringify } from './json';
import { modelSchema, poolSchema } from './schemas';

/** Raise it with any change to what is stored, and keep reading every earlier version. */
const FORMAT_VERSION = 1;

const headerSchema = z.object({ format: z.enum(['bsm-pool', 'bsm-model']), version: z.int().positive() });

export type StoredDocument =
  { readonly kind: 'pool'; readonly pool: Pool } | { readonly kind: 'model'; readonly model: Model };

export function encodePool(pool: Pool): string {
  return stringify({ format: 'bsm-pool', version: FORMAT_VERSION, ...pool });
}

export function encodeModel(model: Model): string {
  return stringify({ format: 'bsm-model', version: FORMAT_VERSION, ...model });
}

/** Reads and validates a pool. `name` stands for the file in error messages. */
export function decodePool(text: string, name = 'The file'): Pool {
  const document = decodeDocument(text, name);
  if (document.kind === 'pool') return document.pool;
  throw new BsmError('unsupported-format', `${name} is a model, not a pool; give it as the model.`);
}

/** Reads and validates a model. `name` stands for the file in error messages. */
export function decodeModel(text: string, name = 'The file'): Model {
  const document = decodeDocument(text, name);
  if (document.kind === 'model') return document.model;
  throw new BsmError('unsupported-format', `${name} is a pool, not a model; give it as the pool.`);
}

/** Reads and validates a pool or a model, whichever the text holds. */
export function decodeDocument(text: string, name = 'The file'): StoredDocument {
  const value = parseOrExplain(text, name);
  const header = headerSchema.safeParse(value);
  if (!header.success) {
    throw new BsmError(
      'unsupported-format',
      `${name} is neither a pool nor a model; make one with "bsm pool add" or "bsm calibrate".`,
    );
  }
  const { format, version } = header.data;
  if (version > FORMAT_VERSION) {
    throw new BsmError(
      'unsupported-format',
      `${name} has format version ${version} and this release reads up to ${FORMAT_VERSION}; upgrade to open it.`,
    );
  }
  return format === 'bsm-pool'
    ? { kind: 'pool', pool: validate(poolSchema, value, name) }
    : { kind: 'model', model: validate(modelSchema, value, name) };
}

function parseOrExplain(text: string, name: string): unknown {
  try {
    return parse(text);
  } catch (error) {
    throw damaged(name, error instanceof BsmError ? error.message : 'it is cut short, or is not JSON');
  }
}

function validate<Value>(schema: z.ZodType<Value>, value: unknown, name: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw damaged(name, path.length > 0 ? `${path.join('.')}: ${message}` : message);
}

function damaged(name: string, cause: string): BsmError {
  return new BsmError(
    'damaged-file',
    `${name} is damaged (${cause}); restore it from a copy, or make it again.`,
  );
}
