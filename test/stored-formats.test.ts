import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeDocument, encodeModel, encodePool, spellSession, toSession } from '@bsm/pipeline';
import { openRecording } from '@bsm/recordings/node';
import { lastValueFrom } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { root } from './support/packages';

// Each folder has the files that one format version wrote for simulated people, and a recording of their user.
const fixtures = join(root, 'test/fixtures/formats');
const versions = readdirSync(fixtures);
const emptyPool = { preparation: { band: null, rate: 32, length: 25 }, sources: [] };
const current = `v${JSON.parse(encodePool(emptyPool)).version}`;

test('the current format version has its fixtures', () => {
  expect(versions).toContain(current);
});

describe.each(versions)('format %s', (version) => {
  const folder = join(fixtures, version);
  const files = readdirSync(folder).filter((name) => name.endsWith('.json'));

  test.each(files)('%s opens and spells', async (name) => {
    const { pool, model } = decodeDocument(readFileSync(join(folder, name), 'utf8'));
    const session = toSession(await openRecording(join(folder, 'user.xdf')));
    const options = { pool, model, adapt: model?.method === 'bsm-graded', stop: { sequences: 5 } };
    expect((await lastValueFrom(spellSession(session, options))).text).toBe('FOX');
  });

  test.runIf(version === current).each(files)('%s is saved again with nothing lost', (name) => {
    const text = readFileSync(join(folder, name), 'utf8');
    const { pool, model } = decodeDocument(text);
    expect(JSON.parse(pool ? encodePool(pool) : encodeModel(model))).toEqual(JSON.parse(text));
  });
});
