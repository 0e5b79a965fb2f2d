import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { MessageChannel, Worker } from 'node:worker_threads';
import { BsmError } from '@bsm/core';
import { Random } from '@bsm/numerics';
import { firstValueFrom, lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { fitBsm, fitInWorker, serveFits, summariseSource } from '../../src';
import { simulatePerson } from '../paper/support';

const random = new Random(1);
const person = () =>
  random
    .shuffled(simulatePerson(random, { heights: [1, 0.5, -1], targets: 20 }))
    .map((epoch, time) => ({ ...epoch, event: { ...epoch.event, time } }));
const epochs = person();
const sources = [summariseSource('ann', person()), summariseSource('bo', person())];

/** Runs serve.ts from the sources. */
const SERVING = `require('tsx/cjs/api').register(); require(${JSON.stringify(fileURLToPath(new URL('serve.ts', import.meta.url)))});`;

function start(request, script = SERVING) {
  const exits = [];
  const createWorker = () => {
    const worker = new Worker(script, { eval: true });
    exits.push(new Promise((resolve) => worker.on('exit', resolve)));
    return worker;
  };
  return { events$: fitInWorker(createWorker, request), exits };
}

describe('on a worker thread', () => {
  it.each(['bsm', 'bsm-reference', 'bsm-mixture', 'bsm-graded'])(
    '%s gives progress, notices and the very model of fitBsm, and the worker ends',
    async (method) => {
      const withGap = [...epochs, { ...epochs[0], event: { time: 1000, target: true }, artefacts: ['gap'] }];
      const options = { method, seed: 3 };
      const { events$, exits } = start({ epochs: withGap, sources, options });
      const events = await lastValueFrom(events$.pipe(toArray()));

      const expected = [];
      const model = fitBsm(withGap, sources, {
        ...options,
        onProgress: (share) => expected.push({ kind: 'progress', share }),
        onNotice: (notice) => expected.push({ kind: 'notice', notice }),
      });
      expect(events).toEqual([...expected, { kind: 'model', model }]);
      expect(new Set(events.map(({ kind }) => kind))).toEqual(new Set(['progress', 'notice', 'model']));
      await exits[0];
    },
  );

  it('starts on subscription, and unsubscribing ends a fit that would run for hours', async () => {
    const { events$, exits } = start({
      epochs,
      sources,
      options: { method: 'bsm', burnIn: 1e9, sweeps: 2e9 },
    });
    expect(exits).toHaveLength(0);
    expect(await firstValueFrom(events$)).toEqual({ kind: 'progress', share: 0 });
    expect(await exits[0]).toBe(1);
  });

  it('passes on a BsmError with its code', async () => {
    const { events$, exits } = start({ epochs: [], sources, options: { method: 'bsm' } });
    const error = await lastValueFrom(events$).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BsmError);
    expect(error.code).toBe('missing-labels');
    await exits[0];
  });

  it.each(['throw new Error("broken")', ''])('fails when the script is %j', async (script) => {
    await expect(lastValueFrom(start({ epochs, sources }, script).events$)).rejects.toMatchObject({
      code: 'backend-unavailable',
    });
  });
});

describe("with a browser's interface", () => {
  function webWorker() {
    const { port1, port2 } = new MessageChannel();
    serveFits(port2);
    return {
      postMessage: (message) => port1.postMessage(message),
      addEventListener: (type, listener) => port1.addEventListener(type, listener),
      terminate: vi.fn(() => port1.close()),
      closed: once(port2, 'close'),
    };
  }

  it('gives the model and terminates the worker', async () => {
    const worker = webWorker();
    const last = await lastValueFrom(fitInWorker(() => worker, { epochs, sources }));
    expect(last).toEqual({ kind: 'model', model: fitBsm(epochs, sources) });
    await worker.closed;
    expect(worker.terminate).toHaveBeenCalledOnce();
  });

  it('passes on an error that is no BsmError', async () => {
    const request = { epochs: null, sources, options: { method: 'bsm' } };
    await expect(lastValueFrom(fitInWorker(webWorker, request))).rejects.toMatchObject({ name: 'TypeError' });
  });
});
