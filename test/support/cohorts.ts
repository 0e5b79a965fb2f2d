import { readdirSync } from 'node:fs';
import { parse } from 'node:path';
import { toSession } from '@bsm/pipeline';
import { openRecording } from '@bsm/recordings/node';
import { dataPath } from './data';

/** Everyone in a folder of public recordings, as `evaluate` takes them. */
export function readCohort(folder, options = {}) {
  return Promise.all(
    readdirSync(dataPath(folder))
      .sort()
      .map(async (file) => ({
        id: parse(file).name,
        session: toSession(await openRecording(dataPath(folder, file)), options),
      })),
  );
}
