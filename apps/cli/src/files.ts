import { open, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { BsmError } from '@bsm/core';
import { decodeModel, decodePool, encodeModel, encodePool, type Model, type Pool } from '@bsm/pipeline';
import { readText, writeFileAtomically } from '@bsm/recordings/node';

export async function readModel(path: string): Promise<Model> {
  return decodeModel(await readText(path), path);
}

export async function readPool(path: string): Promise<Pool> {
  return decodePool(await readText(path), path);
}

export function writeModel(path: string, model: Model): Promise<void> {
  return writeFileAtomically(path, encodeModel(model));
}

export function writePool(path: string, pool: Pool): Promise<void> {
  return writeFileAtomically(path, encodePool(pool));
}

export async function readJson(path: string): Promise<unknown> {
  const text = await readText(path);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message
      .replace(
        /(in JSON )?at position (\d+).*/,
        (_, __, at: string) => `on line ${text.slice(0, Number(at)).split('\n').length}`,
      )
      .replace(/ is not valid JSON$/, '')
      .replace(/\s+/g, ' ');
    throw new BsmError('damaged-file', `${path} is not valid JSON (${cause}); correct it.`);
  }
}

/** The first characters of a file, enough to tell its kind; empty if it cannot be read. */
export async function beginningOf(path: string): Promise<string> {
  try {
    const file = await open(path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(256)).finally(() => file.close());
    // Dropping byte-order marks and zero bytes makes ASCII of UTF-16 too.
    return buffer
      .toString('latin1', 0, bytesRead)
      .replaceAll('\0', '')
      .replace(/^(ï»¿|ÿþ|þÿ)/, '');
  } catch {
    return '';
  }
}

/** Checks, before any work is done, that saving a model at `path` can only replace another model. */
export async function requireModelPath(path: string): Promise<void> {
  await requireOutputPath(path);
  const beginning = await beginningOf(path);
  if (beginning === '' || /"format":\s*"bsm-model"/.test(beginning)) return;
  throw new BsmError('file-access', `${path} exists and is not a model; choose another name for the output.`);
}

/** Checks, before any work is done, that `path` is in a folder that exists and is none of the inputs. */
export async function requireOutputPath(path: string, inputs: readonly string[] = []): Promise<void> {
  const [folder, existing, ...read] = await Promise.all(
    [dirname(path), path, ...inputs].map((each) => stat(each).catch(() => undefined)),
  );
  if (!folder?.isDirectory())
    throw new BsmError('file-access', `The folder ${dirname(path)} does not exist; create it first.`);
  if (existing?.isDirectory())
    throw new BsmError('file-access', `${path} is a folder; give the name of a file.`);
  if (existing && read.some((input) => input?.dev === existing.dev && input.ino === existing.ino)) {
    throw new BsmError('file-access', `${path} is also an input; choose another name for the output.`);
  }
}

/** Runs `work`, and names the file in any error that does not. */
export async function concerning<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof BsmError) || error.message.includes(path)) throw error;
    throw new BsmError(error.code, `${path}: ${error.message}`, { cause: error });
  }
}
