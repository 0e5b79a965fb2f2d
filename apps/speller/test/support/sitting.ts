import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchChromium } from '../../../../test/support/chromium';
import { prepareDemo, startDemoProcess } from './demo-process';
import { makeFolder, removeFolder } from './folders';
import { openPage } from './operator';

/** One demo and one page for a whole suite, each test of which fails on any error in the page. */
export function shareSitting(participant) {
  const sitting = { folder: undefined, server: undefined, page: undefined };
  const problems = [];
  let browser;
  beforeAll(async () => {
    sitting.folder = await makeFolder();
    await prepareDemo(sitting.folder, participant);
    sitting.server = await startDemoProcess(sitting.folder);
    browser = await launchChromium();
    sitting.page = await openPage(browser, sitting.server.url, problems);
  });
  afterEach(() => expect(problems.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    await sitting.server?.kill();
    await removeFolder(sitting.folder);
  });
  return sitting;
}
