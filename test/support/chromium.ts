import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
  .find((path) => existsSync(path));

export const hasChromium = executablePath !== undefined;

if (!hasChromium && process.env.CI) throw new Error('The browser tests need Chromium on PATH.');
if (!hasChromium) console.warn('Skipping the browser tests: there is no Chromium on PATH.');

/** A headless browser that contacts nothing of its own accord. */
export function launchChromium(args = []) {
  const quiet = [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
    '--no-first-run',
  ];
  return chromium.launch({ executablePath, args: [...quiet, '--disable-gpu', ...args] });
}
