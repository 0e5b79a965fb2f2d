import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { startSpeller } from '@bsm/speller';
import { prepareDemo } from '../../apps/speller/test/support/demo-process';
import { makeFolder, removeFolder } from '../../apps/speller/test/support/folders';
import { launchChromium } from '../support/chromium';
import { type Row } from './measure';

/** The fewest that can tell 99.9% from 100%. At the tests' pace, twice the default, they take about two minutes. */
const FLASHES = 1000;

// The speller's own fits fall between trials. This one never rests, so that every flash meets one.
const FIT_WITHOUT_END = `
  const { parentPort } = await import('node:worker_threads');
  const { of } = await import('${import.meta.resolve('rxjs')}');
  const { calibrationJob, fitModel } = await import('${import.meta.resolve('@bsm/pipeline')}');
  const { simulateRecording } = await import('${import.meta.resolve('@bsm/simulator')}');
  const { signal, events, keyboard } = simulateRecording({ seed: 1, text: 'BRAVO', sequences: 5, channels: 16 });
  const job = await calibrationJob({ keyboard, events, signal$: of(signal) });
  parentPort.postMessage('fitting');
  for (;;) fitModel(job);
`;

/** Resolves with the first flashes that the page reports, and the plans that it was given. */
function overhear(page) {
  const flashes = [];
  const plans = new Map();
  return new Promise((resolve) =>
    page.on('websocket', (socket) => {
      socket.on('framereceived', ({ payload }) => {
        if (!payload.startsWith('{"type":"trial"')) return;
        const { trial, plan } = JSON.parse(payload);
        plans.set(trial, plan);
      });
      socket.on('framesent', ({ payload }) => {
        const message = JSON.parse(payload);
        if (message.type === 'flash' && flashes.push(message) === FLASHES)
          resolve({ flashes: [...flashes], plans });
      });
    }),
  );
}

/** Besides the page's own verdict, each onset must follow the one before by the planned number of frames. */
function shareOnTime({ flashes, plans }, frameMs) {
  const onTime = flashes.filter(({ trial, index, pageTime, late }, position) => {
    if (late || index === 0) return !late;
    const { slots, flashMs, gapMs } = plans.get(trial);
    const lit = [...slots.keys()].filter((slot) => slots[slot]);
    const planned =
      (lit[index] - lit[index - 1]) * (Math.round(flashMs / frameMs) + Math.round(gapMs / frameMs));
    return Math.round((1000 * (pageTime - flashes[position - 1].pageTime)) / frameMs) === planned;
  });
  return onTime.length / flashes.length;
}

/** Chromium and the server read one monotonic clock, so the page's origin on it is the true offset. */
async function trueClockOffset(page) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable');
  const { metrics } = await devtools.send('Performance.getMetrics');
  return metrics.find(({ name }) => name === 'NavigationStart').value;
}

/** Gives a function that tells the share of frames that a page with nothing to draw has had. */
async function watchBlankPage(browser) {
  const page = await browser.newPage();
  await page.evaluate(`
    globalThis.stamps = [];
    requestAnimationFrame(function note(stamp) { stamps.push(stamp); requestAnimationFrame(note); });
  `);
  return async (frameMs) => {
    const stamps = await page.evaluate(() => globalThis.stamps);
    return (stamps.length - 1) / Math.round((stamps.at(-1) - stamps[0]) / frameMs);
  };
}

export default async function (): Promise<Row[]> {
  const dataFolder = await makeFolder();
  await prepareDemo(dataFolder, {
    wish: 'THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG AND RUNS BACK TO ITS QUIET DEN',
  });
  const speller = await startSpeller({ demo: true, port: 0, dataFolder });
  const browser = await launchChromium();
  const fitter = new Worker(new URL(`data:text/javascript,${encodeURIComponent(FIT_WITHOUT_END)}`));
  try {
    await once(fitter, 'message');
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    const overheard = overhear(page);
    await page.goto(speller.url);
    const blankShare = await watchBlankPage(browser);
    await page.getByRole('button', { name: 'Start the demo' }).click();
    const heard = await overheard;

    const [, refreshRate] = /Display (\d+) Hz/.exec(await page.locator('footer').textContent());
    const frameMs = 1000 / Number(refreshRate);
    const offset = await trueClockOffset(page);
    const errorsMs = heard.flashes.map(({ clockOffset }) => 1000 * Math.abs(clockOffset - offset));
    return [
      {
        part: 'Speller',
        work: `Flash onsets on the planned frame in headless Chromium, while fitting (${FLASHES} flashes)`,
        value: 100 * shareOnTime(heard, frameMs),
        unit: '%',
        better: 'higher',
        must: 99,
        aim: 99.9,
      },
      {
        part: 'Speller',
        work: 'Frames that a blank page got meanwhile, which is what the machine allows',
        value: 100 * (await blankShare(frameMs)),
        unit: '%',
        better: 'higher',
      },
      {
        part: 'Speller',
        work: 'Error of the page-to-server clock mapping, worst of those flashes',
        value: Math.max(...errorsMs),
        unit: 'ms',
        better: 'lower',
        must: 2,
        aim: 0.5,
      },
    ];
  } finally {
    await fitter.terminate();
    await browser.close();
    await speller.close();
    await removeFolder(dataFolder);
  }
}
