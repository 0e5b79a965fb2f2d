import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { hasChromium } from '../../../test/support/chromium';
import { prepareDemo, startDemoProcess } from './support/demo-process';
import {
  expectAccessible,
  expectDecodeToRepeat,
  press,
  runBsm,
  savedSession,
  see,
  typed,
  untilDark,
  untilFlashing,
  untilTyped,
  wishFor,
} from './support/operator';
import { shareSitting } from './support/sitting';

// One sitting, from the welcome to the saved files: each test carries on from the one before.
describe.skipIf(!hasChromium)('a session with no calibration', () => {
  const sitting = shareSitting({ wish: 'Q' });
  let page, folder;
  beforeAll(() => void ({ page, folder } = sitting));

  test('warns of flashing light, and then spells after one click', async () => {
    await see(page, 'photosensitive epilepsy');
    await see(page, 'not a medical device');
    await expectAccessible(page);
    await press(page, 'Start the demo');
    await untilTyped(page, 'Q');
    await see(page, 'Simulated demo');
  });

  test('corrects a mistake with backspace', async () => {
    await press(page, 'Mistype');
    await untilTyped(page, 'QZ');
    await untilTyped(page, 'Q');
    await page.locator('.recent').getByText('Backspace').last().waitFor({ state: 'attached' });
  });

  test('types a whole word with a completion', async () => {
    await wishFor(page, 'THE');
    await untilTyped(page, 'Q THE');
    await page.locator('.recent').getByText('THE', { exact: true }).last().waitFor();
  });

  test('types nothing while the user looks away', async () => {
    await press(page, 'Look away');
    await wishFor(page, 'K');
    await untilDark(page);
    await untilFlashing(page);
    await see(page, 'The user was looking away');
    await untilDark(page);
    expect(await typed(page)).toBe('Q THE ');
  });

  test('stops within the very event of Escape', async () => {
    await untilFlashing(page);
    await page.evaluate(() =>
      globalThis.addEventListener(
        'keydown',
        () =>
          (globalThis.active = globalThis.document.querySelectorAll('[data-lit], [data-flashing]').length),
      ),
    );
    await page.keyboard.press('Escape');
    expect(await page.evaluate(() => globalThis.active)).toBe(0);
    await page.getByRole('button', { name: 'Continue' }).waitFor();
    await expectAccessible(page);
    await press(page, 'Continue');
  });

  test('waits while the page is hidden', async () => {
    const setHidden = (value) =>
      page.evaluate((hidden) => {
        Object.defineProperty(globalThis.document, 'hidden', { value: hidden, configurable: true });
        globalThis.document.dispatchEvent(new Event('visibilitychange'));
      }, value);
    await untilFlashing(page);
    await setHidden(true);
    await see(page, 'Waiting for the keyboard to be in sight');
    expect(await page.locator('[data-flashing]').count()).toBe(0);
    await setHidden(false);
    await untilFlashing(page);
  });

  test('keeps the text through a reload, says so, and warns again', async () => {
    await page.reload();
    await see(page, 'The page was reloaded or closed');
    expect(await typed(page)).toBe('Q THE ');
    await press(page, 'Continue');
    await see(page, 'Before the first flash');
    await expectAccessible(page);
    await press(page, 'I understand, start');
    await untilFlashing(page);
  });

  test('carries on by itself after a dropout', async () => {
    await press(page, 'Unplug');
    await see(page, 'The amplifier has stopped sending');
    await untilDark(page);
    expect(await typed(page)).toBe('Q THE ');
    await press(page, 'Look away');
    await press(page, 'Unplug');
    await see(page, 'The amplifier dropped out and is back');
    await untilTyped(page, 'Q THE K');
  });

  test('pauses by EEG', async () => {
    await press(page, 'Pause');
    await see(page, 'Paused by the user');
    expect(await page.locator('.key:not([data-off])').allTextContents()).toEqual(['Resume']);
  });

  test('keeps the text and the pause when the server is killed', async () => {
    await untilFlashing(page);
    await sitting.server.kill();
    await see(page, 'server is not answering');
    // The participant comes back wanting to be rid of all but the first word.
    await prepareDemo(folder, { wish: 'Q' });
    sitting.server = await startDemoProcess(folder, sitting.server.port);
    await see(page, 'The speller was restarted');
    await see(page, 'End the pause');
    expect(await typed(page)).toBe('Q THE K');
  });

  test('leaves the pause and deletes a word by EEG', async () => {
    await press(page, 'Continue');
    await untilTyped(page, 'Q');
    await page.locator('.recent').getByText('Delete word').last().waitFor({ state: 'attached' });
  });

  test('shows the model, while the demo goes on', async () => {
    await press(page, 'Inspect');
    for (const plot of ['.responses', '.patterns', '.matches'])
      await page.locator(`${plot} svg[role=img]`).first().waitFor();
    await see(page, 'Simulated 8');
    await see(page, 'Worst R-hat');
    await untilFlashing(page);
    await press(page, 'Stop flashing');
    await see(page, 'Continue');
    await expectAccessible(page);
  });

  test('saves recordings on which bsm decode makes the same selections', async () => {
    await press(page, 'Finish');
    await press(page, 'Finish and save');
    await see(page, 'The session is saved');
    expect(await page.locator('.notices .notice').allTextContents()).toEqual([]);
    await expectAccessible(page);
    const saved = await savedSession(page);
    const read = (name) => readFile(join(saved.folder, name), 'utf8');
    expect(saved.commands).toHaveLength(2);
    expect(await read('text.txt')).toBe('Q ');
    // The part after the restart began from what had been learned before it.
    expect(await read('spelling-2.model.json')).not.toBe(await read('spelling-1.model.json'));
    await expectDecodeToRepeat(saved);
  });

  test('adds the user to the pool once they agree', async () => {
    expect(await page.getByRole('button', { name: 'Add to the pool' }).isDisabled()).toBe(true);
    await page.getByLabel('The user has been asked').check();
    await press(page, 'Add to the pool');
    await see(page, 'Added to the pool');
    const { sources } = await runBsm('bsm pool list simulated.json', join(folder, 'demo', 'pools'));
    expect(sources).toHaveLength(9);
    expect(sources.at(-1).id).toBe('Virtual participant');
    expect(sources.at(-1).accuracy).toBeGreaterThan(0.7);
  });

  test('leaves nothing running when it is closed', async () => {
    expect(await sitting.server.close()).toBe(0);
  });
});
