import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createXdfWriter } from '@bsm/recordings/node';
import { simulateRecording } from '@bsm/simulator';
import { encodeMarker } from '@bsm/speller-decoder';
import { afterAll, expect } from 'vitest';
import { root } from './packages';

/** A folder for the calling test file, and ways to run the built `bsm` in it. All is removed afterwards. */
export function workbench() {
  const folder = mkdtempSync(join(tmpdir(), 'bsm-'));
  const children = [];
  afterAll(() => {
    for (const child of children) child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  });
  const path = (name) => join(folder, name);

  function start(...args) {
    const child = spawn(process.execPath, [join(root, 'apps/cli/bin/bsm.js'), ...args.map(String)], {
      cwd: folder,
    });
    children.push(child);
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].on('data', (data) => (output[stream] += data));
    const finished = once(child, 'close').then(([code]) => ({ code, ...output }));
    async function until(stream, pattern) {
      while (!pattern.test(output[stream])) {
        const ended = await Promise.race([once(child[stream], 'data').then(() => false), finished]);
        if (ended && !pattern.test(output[stream]))
          throw new Error(`Ended before ${pattern}:\n${output.stderr}`);
      }
      return pattern.exec(output[stream]);
    }
    return { child, finished, until };
  }

  async function bsm(...args) {
    const { code, stdout, stderr } = await start(...args).finished;
    expect(code, stderr).toBe(0);
    return args.includes('--json') ? JSON.parse(stdout) : stdout;
  }

  /** Runs a command that must fail with one line and no result, and gives that line. */
  async function refusal(...args) {
    const { code, stdout, stderr } = await start(...args).finished;
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toMatch(/^error: [^\n]+\n$/);
    return stderr;
  }

  const write = (name, content) => writeFileSync(path(name), content);
  const simulate = (name, options) => writeSimulated(path(name), options);
  return { path, start, bsm, refusal, write, simulate };
}

/** Saves a simulated session as XDF. `marker` may reword or drop each event. */
export async function writeSimulated(path, { marker = encodeMarker, ...options }) {
  const { signal, events } = simulateRecording({ sequences: 6, strength: 1.5, ...options });
  const writer = createXdfWriter(path);
  writer.addSignal({ name: 'amplifier', type: 'EEG', info: signal.info }).write(signal);
  const markers = writer.addMarkers({ name: 'speller', type: 'Markers' });
  for (const event of events) {
    const value = marker(event);
    if (value !== undefined) markers.write({ time: event.time, value });
  }
  await writer.close();
}

export const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
