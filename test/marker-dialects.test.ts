import { openRecording } from '@bsm/recordings/node';
import { DEFAULT_KEYBOARD, recogniseDialect, sequenceIndices, spellerEvents } from '@bsm/speller-decoder';
import { filter, from, lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { dataPath, hasData } from './support/data';

/** Each trial as the one key that its target marks single out, and its number of sequences. */
async function trialsOf(markers, setup) {
  const { symbols } = setup.keyboard ?? DEFAULT_KEYBOARD;
  const flashes = await lastValueFrom(
    from(markers).pipe(
      spellerEvents({ ...setup, onNotice: ({ message }) => expect.unreachable(message) }),
      filter(({ kind }) => kind === 'flash'),
      toArray(),
    ),
  );
  return Array.from({ length: flashes.at(-1).trial + 1 }, (_, trial) => {
    const own = flashes.filter((flash) => flash.trial === trial);
    const attended = symbols.filter((_, key) =>
      own.every(({ keys, target }) => keys.includes(key) === target),
    );
    return `${attended}x${sequenceIndices(own, symbols.length).at(-1) + 1}`;
  });
}

describe.skipIf(!hasData)('the markers of real recordings', () => {
  it.each([
    ['bci2000/eeg3_1.dat', 'T3OF', 15],
    ['bci2000/eeg3_2.dat', '6MK?', 15],
    ['formats/bci2000/P3SpellerS001R01.dat', 'SPELL', 2],
    ['bnci2015-003/s4.mat', 'LUKASLUKAS', 15],
    ['bnci2015-003/s6.mat', 'LUKASWATER', 15],
  ])('of %s spell %s, with or without a count of sequences', async (file, text, sequences) => {
    const { tracks, setup } = await openRecording(dataPath(file));
    const [{ markers }] = tracks;
    const expected = [...text].map((symbol) => `${symbol}x${sequences}`);
    expect(await trialsOf(markers, setup)).toEqual(expected);
    expect(await trialsOf(markers, { ...setup, sequencesPerTrial: undefined })).toEqual(expected);
  });

  it("are not taken for a speller's when they come from another BCI Essentials paradigm", async () => {
    const { tracks } = await openRecording(dataPath('formats/xdf/switch_example.xdf'));
    expect(tracks.flatMap(({ markers }) => markers.map(({ value }) => value))).toContain('Trial Started');
    for (const { markers } of tracks) expect(recogniseDialect(markers)).toBeUndefined();
  });
});
