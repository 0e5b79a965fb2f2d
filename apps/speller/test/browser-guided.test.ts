import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { hasChromium } from '../../../test/support/chromium';
import {
  expectAccessible,
  expectDecodeToRepeat,
  press,
  runBsm,
  savedSession,
  see,
  untilDark,
  untilFlashing,
  untilTyped,
  wishFor,
} from './support/operator';
import { shareSitting } from './support/sitting';

const NAME = '../<img src=x> Ann';

// Each test carries on from the one before.
describe.skipIf(!hasChromium)('the guided steps', () => {
  const sitting = shareSitting({ wish: '' });
  let page, keyboard, folder;
  beforeAll(() => void ({ page, folder } = sitting));

  test('show the stream, its traces and each channel’s quality', async () => {
    await press(page, 'Set up step by step');
    await see(page, /9 channels · 256 Hz/);
    await page.locator('.trace-rows li', { hasText: 'Cz' }).getByText('Good').waitFor();
    await see(page, '8 of 8 good');
    await page.waitForFunction(() => {
      const canvas = globalThis.document.querySelector('canvas');
      return canvas
        .getContext('2d')
        .getImageData(0, 0, canvas.width, canvas.height)
        .data.some((value) => value > 0);
    });
    await expectAccessible(page);
  });

  test('measure the simulated display’s delay of 20 ms with its photodiode', async () => {
    await press(page, 'Measure');
    await press(page, 'I understand, start');
    await page.locator('.patch').waitFor();
    const measured = Number.parseInt(await page.locator('.result strong').textContent());
    expect(Math.abs(measured - 20)).toBeLessThanOrEqual(3);
    await press(page, 'Use it');
    await see(page, `${measured} ms in use`);
  });

  test('refuse a keyboard with uneven rows, and save good settings', async () => {
    await press(page, 'Settings');
    const layout = page.getByLabel('Keys, with / between rows');
    const original = await layout.inputValue();
    await layout.fill('ABC/DE');
    await press(page, 'Save');
    await page.getByRole('dialog').getByText('make the rows equally long').waitFor();
    await expectAccessible(page);
    await layout.fill(original);
    await page.getByLabel('Schedule').selectOption('Checkerboard');
    await page.getByLabel('Language').selectOption('None');
    await press(page, 'Save');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
  });

  test('keep a name as text, in the page and on the disk', async () => {
    await press(page, 'Next');
    await page.getByLabel('Name or code').fill(NAME);
    await expectAccessible(page);
    await press(page, 'Next');
    await see(page, `${NAME}’s model`);
    await see(page, 'Checkerboard');
    await expectAccessible(page);
    await page.getByLabel('Short calibration').check();
    await press(page, 'Begin the session');
    await see(page, 'Start flashing');
    expect(await readdir(join(folder, 'demo', 'users'))).toEqual([
      expect.stringMatching(/^img-src-x-ann-\w{8}$/),
    ]);
  });

  test('move the keyboard to its own window', async () => {
    [keyboard] = await Promise.all([page.context().waitForEvent('page'), press(page, 'Own window')]);
    await see(page, 'Keyboard in its own window');
    expect(await page.locator('.stage').count()).toBe(0);
    await expectAccessible(keyboard);
    await expectAccessible(page);
  });

  test('calibrate on five cued characters, repeating one that Escape interrupts', async () => {
    await press(page, 'Start flashing');
    await press(page, 'I understand, start');
    await see(keyboard, 'Watch R and count');
    await untilFlashing(keyboard);
    await page.keyboard.press('Escape');
    await untilDark(keyboard);
    await press(page, 'Continue');
    await see(keyboard, 'Watch a key and count');
  });

  test('copy a phrase, with accuracy and speed', async () => {
    await page.getByLabel('Phrase to copy').fill('ok!');
    await press(page, 'Copy');
    await see(page, 'The keyboard has no key for "!"');
    await page.getByLabel('Phrase to copy').fill('ok');
    await press(page, 'Copy');
    await see(page, 'The phrase has been copied');
    await untilTyped(keyboard, 'OK');
    const [accuracy, speed] = await page.locator('.figures dd').allTextContents();
    expect(Number.parseInt(accuracy)).toBeGreaterThan(50);
    expect(Number(speed)).toBeGreaterThan(0);
  });

  test('speak from the page that was clicked in, with a voice on this computer', async () => {
    // Headless Chromium has no voices.
    await page.evaluate(() => {
      globalThis.SpeechSynthesisUtterance = class {
        constructor(text) {
          this.text = text;
        }
      };
      globalThis.speechSynthesis.getVoices = () => [
        { name: 'online', lang: 'en-US', localService: false, default: true },
        { name: 'local', lang: 'en-GB', localService: true },
      ];
      globalThis.speechSynthesis.speak = ({ text, voice }) => (globalThis.spoken = [text, voice.name]);
    });
    await press(page, 'Speak');
    await press(page, 'Continue');
    const spoken = await page.waitForFunction(() => globalThis.spoken);
    expect(await spoken.jsonValue()).toEqual(['ok', 'local']);
  });

  test('save a labelled calibration, and a spelling that decodes the same', async () => {
    await press(page, 'Finish');
    await press(page, 'Finish and save');
    await see(page, 'The session is saved');
    const saved = await savedSession(page);
    const { trials, targets, keyboard: shown } = await runBsm('bsm inspect calibration-1.xdf', saved.folder);
    expect(saved.record.cues.map(({ key }) => shown.symbols[key]).join('')).toBe('BRAVO');
    expect(trials).toBeGreaterThanOrEqual(5);
    // Each of five keys is lit twice in each of two sequences.
    expect(targets).toBeGreaterThanOrEqual(20);
    await expectDecodeToRepeat(saved);
  });

  test('start the next session from the saved model', async () => {
    await press(page, 'New session');
    await press(page, 'Set up step by step');
    await press(page, 'Next');
    await see(page, 'Has a saved model');
    await press(page, 'Next');
    expect(await page.getByLabel('Saved model').isChecked()).toBe(true);
    await press(page, 'Begin the session');
    await wishFor(page, 'Y');
    await press(page, 'Start flashing');
    await untilTyped(keyboard, 'Y');
  });

  test('say in the keyboard’s own window why it stopped', async () => {
    await keyboard.reload();
    await see(keyboard, 'The page was reloaded or closed');
    await untilTyped(keyboard, 'Y');
  });
});
