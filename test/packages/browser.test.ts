import { build } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { hasChromium, launchChromium } from '../support/chromium';
import { libraries, root } from '../support/packages';

const portable = libraries.filter(({ name }) => name !== 'lsl-source');

const program = `
  ${portable.map(({ manifest }, index) => `export * as library${index} from '${manifest.name}';`).join('\n')}
  import { addToPool, decodePool, encodePool, spell } from '@bsm/pipeline';
  import { readRecording } from '@bsm/recordings';
  import { simulateRecording } from '@bsm/simulator';
  import { english } from '@bsm/speller-decoder/english';
  import { from, lastValueFrom, of } from 'rxjs';

  export async function spellSimulated() {
    let pool;
    for (const seed of [3, 5, 6]) {
      const { signal, events } = simulateRecording({ seed, text: 'QUICK', sequences: 6, strength: 1.5 });
      pool = await addToPool(pool, 'p' + seed, { events, signal$: of(signal) });
    }
    const { signal, events } = simulateRecording({ seed: 1, text: 'HELLO', sequences: 8, strength: 1.5 });
    const options = { pool: decodePool(encodePool(pool)), language: english(), stop: { sequences: 8 } };
    return (await lastValueFrom(of(signal).pipe(spell(from(events), options)))).text;
  }

  export async function readTable() {
    const { info, sampleCount } = await readRecording(new Blob(['time,Cz,Pz\\n0,1,2\\n0.01,3,4\\n0.02,5,6\\n']));
    return [info.channels, sampleCount];
  }
`;

describe.skipIf(!hasChromium)('in a browser', () => {
  test('the built portable packages load, read a file and spell', async () => {
    const { outputFiles } = await build({
      stdin: { contents: program, resolveDir: root },
      // No path mapping: the packages resolve as they do for a user, to their builds.
      tsconfigRaw: {},
      bundle: true,
      write: false,
      platform: 'browser',
      globalName: 'bundle',
    });
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ content: outputFiles[0].text });
      expect(await page.evaluate('bundle.readTable()')).toEqual([['Cz', 'Pz'], 3]);
      expect(await page.evaluate('bundle.spellSimulated()')).toBe('HELLO');
    } finally {
      await browser.close();
    }
  });
});
