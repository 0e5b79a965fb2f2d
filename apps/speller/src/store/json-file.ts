import { existsSync } from 'node:fs';
import { BsmError } from '@bsm/core';
import { readText, writeFileAtomically } from '@bsm/recordings/node';
import { z } from 'zod';

/** Raise it with any change to what is stored, and keep reading every earlier version. */
const VERSION = 1;

/** One kind of file in the data folder. Each begins with the name of its format and a version. */
export class JsonFormat<Value extends object> {
  constructor(
    private readonly name: `bsm-speller-${string}`,
    private readonly schema: z.ZodType<Value>,
  ) {}

  /** Gives undefined if there is no such file. */
  async read(path: string): Promise<Value | undefined> {
    if (!existsSync(path)) return undefined;
    const header = z.looseObject({ format: z.literal(this.name), version: z.int().positive() });
    const { format, version, ...contents } = check(header, parse(await readText(path), path), path);
    if (version <= VERSION) return check(this.schema, contents, path);
    throw new BsmError(
      'unsupported-format',
      `${path} has version ${version} of ${format} and this release reads up to ${VERSION}; upgrade to open it.`,
    );
  }

  write(path: string, value: Value): Promise<void> {
    const stored = { format: this.name, version: VERSION, ...value };
    return writeFileAtomically(path, `${JSON.stringify(stored, null, 2)}\n`);
  }
}

function parse(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw damaged(path, 'it is cut short, or is not JSON');
  }
}

function check<Value>(schema: z.ZodType<Value>, value: unknown, path: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw damaged(path, [issue.path.join('.'), issue.message].filter(Boolean).join(': '));
}

function damaged(path: string, reason: string): BsmError {
  return new BsmError(
    'damaged-file',
    `${path} is damaged (${reason}) and was not used; repair or remove it.`,
  );
}
