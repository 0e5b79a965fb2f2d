import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { hasChromium, launchChromium } from './support/chromium';
import { workbench } from './support/cli';

const { path, bsm, refusal, write, simulate } = workbench();
const HOSTILE = `<img src=x onerror=alert(1)>"'&amp;`;
const names = ['ann', HOSTILE, 'zoë'];
const files = names.map((name) => `${name}.xdf`);

beforeAll(async () => {
  for (const [index, file] of files.entries())
    await simulate(file, { seed: index + 1, text: 'WATER', sequences: 3 });
});

describe.skipIf(!hasChromium)('a report, in a browser', () => {
  let browser;
  beforeAll(async () => (browser = await launchChromium()));
  afterAll(() => browser?.close());

  /** Opens a report, and checks what must hold for every one. */
  async function open(name) {
    const page = await browser.newPage({ viewport: { width: 400, height: 800 } });
    const requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(pathToFileURL(path(name)).href);
    expect(requests).toHaveLength(1);
    expect(await page.locator('script, img, link, [src], [href], [onerror]').count()).toBe(0);
    expect(await page.locator('svg:not([aria-label], [aria-hidden])').count()).toBe(0);
    expect(await page.content()).not.toMatch(/NaN|undefined|Infinity/);
    expect(await page.evaluate(() => globalThis.document.documentElement.scrollWidth)).toBe(400);
    const texts = (selector) => page.locator(selector).allTextContents();
    const charts = await page
      .locator('svg[role=img]')
      .evaluateAll((all) => all.map((svg) => svg.getAttribute('aria-label')));
    return { texts, charts };
  }

  it("shows an evaluation's figures and each person's curve", async () => {
    const options = ['--method', 'bsm-graded,swlda', '--calibration', '3x3', '--stop', 0.9];
    const { methods } = await bsm('evaluate', ...files, ...options, '--report', 'e.html', '--json');
    const { texts, charts } = await open('e.html');
    expect(await texts('h3')).toEqual(names);
    expect(charts).toHaveLength(1 + names.length);
    const percent = (share) => (100 * share).toFixed(1);
    expect(await texts('section:first-of-type tbody tr:first-child td')).toEqual(
      methods.map(
        ({ fixed: [{ accuracy }] }) => `${percent(accuracy.mean)} ± ${percent(accuracy.standardError)}`,
      ),
    );
  });

  it('shows an evaluation that has no fixed count', async () => {
    await bsm('evaluate', ...files, '--calibration', 'none', '--report', 'e.html');
    expect(await (await open('e.html')).texts('h2')).toEqual([
      'Stopping at a probability of 0.95',
      'Each person',
      'Speed',
    ]);
  });

  it("shows a calibration's responses, maps, matches and sources", async () => {
    await bsm('pool', 'add', 'pool.json', ...files.slice(1));
    const { matches } = await bsm(
      'calibrate',
      files[0],
      '--pool',
      'pool.json',
      '--out',
      'm.json',
      '--report',
      'c.html',
      '--json',
    );
    const { texts, charts } = await open('c.html');
    for (const start of [
      'Component 1',
      'Pattern 1',
      'Filter 1',
      'Match probability',
      ...names.slice(1),
      'Pz',
    ])
      expect(
        charts.filter((name) => name.startsWith(start)),
        start,
      ).toHaveLength(1);
    expect(await texts('tbody th')).toEqual(matches.map(({ id }) => id));
    expect(await texts('tbody td:first-of-type')).toEqual(
      matches.map(({ probability }) => `${(100 * probability).toFixed(1)}%`),
    );
  });

  it.each([
    ['bsm-reference', "The user's responses"],
    ['toeplitz-lda', 'Weights'],
  ])('shows a %s calibration, which has no pool', async (method, first) => {
    await bsm('calibrate', files[1], '--method', method, '--out', 'm.json', '--report', 'c.html');
    const { texts } = await open('c.html');
    expect(await texts('h1')).toEqual([`Calibration: ${HOSTILE}`]);
    expect((await texts('h2'))[0]).toBe(first);
  });

  it('shows a study, and says that it is simulated', async () => {
    const scenario = fileURLToPath(new URL('../docs/scenarios/one-channel-matched.json', import.meta.url));
    const options = [
      '--replications',
      2,
      '--calibration-sequences',
      '2,3',
      '--method',
      'bsm-mixture,bsm,swlda',
    ];
    const { sequencesTo95 } = await bsm('study', scenario, ...options, '--report', 's.html', '--json');
    const { texts, charts } = await open('s.html');
    expect((await texts('dd'))[0]).toMatch(/^Simulated/);
    expect(charts.filter((name) => name.startsWith('Characters right'))).toHaveLength(3);
    expect(charts.filter((name) => name.startsWith('Match probability'))).toHaveLength(1);
    expect(charts.filter((name) => name.startsWith('Group'))).toHaveLength(3);
    expect(await texts('section:first-of-type [data-mark="x-axis tick label"] text')).toContain('10');
    expect(await texts('figure > div')).toContain('The curve of bsm is the same as that of bsm-mixture.');
    expect(parseFloat((await texts('td:last-child'))[0])).toBeCloseTo(sequencesTo95['bsm-mixture'], 2);
  });
});

it('writes a report over nothing but a web page, and finds that out first', async () => {
  write('notes.txt', 'keep me');
  const calibrate = (report) => refusal('calibrate', files[0], '--out', 'new.json', '--report', report);
  expect(await calibrate('notes.txt')).toMatch(/not a web page/);
  expect(await calibrate(files[0])).toMatch(/not a web page/);
  expect(await calibrate('./new.json')).toMatch(/two outputs/);
  expect(await calibrate('nowhere/report.html')).toMatch(/does not exist/);
  expect(readFileSync(path('notes.txt'), 'utf8')).toBe('keep me');
  expect(existsSync(path('new.json'))).toBe(false);
});
