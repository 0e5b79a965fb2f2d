import { exec } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'vitest';

const ENGINE = createRequire(import.meta.url).resolve('accessibility-checker-engine/ace.js');
const BSM = fileURLToPath(new URL('../../../cli/bin/bsm.js', import.meta.url));
/** Only ends a hang. */
const PATIENCE_MS = 150_000;

/** Opens a page, and collects its errors and any request that leaves the speller's own server. */
export async function openPage(browser, url, problems) {
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 } });
  context.setDefaultTimeout(PATIENCE_MS);
  context.on('weberror', (error) => problems.push(error.error().message));
  context.on(
    'console',
    (message) => /Content Security Policy/.test(message.text()) && problems.push(message.text()),
  );
  context.on('request', (request) => request.url().startsWith(url) || problems.push(request.url()));
  const page = await context.newPage();
  await page.goto(url);
  return page;
}

export function press(page, name) {
  return page.getByRole('button', { name, exact: true }).click();
}

export function see(page, text) {
  return page.getByText(text).first().waitFor();
}

export function typed(page) {
  return page.locator('.typed').textContent();
}

export function untilTyped(page, text) {
  return page.waitForFunction(
    (wanted) => globalThis.document.querySelector('.typed')?.textContent.trim() === wanted,
    text,
    { polling: 50 },
  );
}

/** Looks in every frame: a locator looks too seldom to catch the short pause between two trials. */
function untilPresent(page, selector) {
  return page.waitForFunction((wanted) => globalThis.document.querySelector(wanted) !== null, selector);
}

export function untilFlashing(page) {
  return untilPresent(page, '.stage[data-flashing]');
}

export function untilDark(page) {
  return untilPresent(page, '.stage:not([data-flashing])');
}

export async function wishFor(page, wish) {
  await page.getByLabel('Wants to type').fill(wish);
  await press(page, 'Tell it');
}

/** Fails on any violation of WCAG 2.2, levels A and AA, that a program can be sure of. */
export async function expectAccessible(page) {
  await page.evaluate(`${await readFile(ENGINE, 'utf8')}; globalThis.ace = ace; undefined`);
  const { checked, violations } = await page.evaluate(async () => {
    const { results } = await new globalThis.ace.Checker().check(globalThis.document, ['WCAG_2_2']);
    const failed = results.filter(
      ({ value: [level, outcome] }) => level === 'VIOLATION' && outcome === 'FAIL',
    );
    return {
      checked: results.length,
      violations: failed.map(({ message, snippet }) => `${message} ${snippet}`),
    };
  });
  expect(checked).toBeGreaterThan(20);
  expect(violations).toEqual([]);
}

/** The session's record and the decode commands, as the finish view gives them. */
export async function savedSession(page) {
  const folder = await page.locator('.folder').textContent();
  const record = JSON.parse(await readFile(join(folder, 'session.json'), 'utf8'));
  return { folder, record, commands: await page.locator('.command').allTextContents() };
}

export async function runBsm(command, cwd) {
  const line = `${command.replace(/^bsm/, `"${process.execPath}" "${BSM}"`)} --json`;
  return JSON.parse((await promisify(exec)(line, { cwd })).stdout);
}

/** Runs each command that the finish view shows, and compares its selections with those made live. */
export async function expectDecodeToRepeat({ folder, record, commands }) {
  const essence = ({ symbol, probability, sequences }) => ({ symbol, probability, sequences });
  const results = await Promise.all(commands.map((command) => runBsm(command, folder)));
  const decoded = results.flatMap(({ decisions }) => decisions.filter(({ symbol }) => symbol !== null));
  expect(record.selections.length).toBeGreaterThan(0);
  expect(decoded.map(essence)).toEqual(record.selections.map(essence));
  expect(results.at(-1).text).toBe(record.text);
}
