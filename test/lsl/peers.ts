import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';

/** Runs `native-peer.js` or `builtin-peer.js` until the test ends. `prefix` is a command that moves it to another host. */
export function startPeer(kind, args, { prefix = [], cwd = process.cwd() } = {}) {
  const script = fileURLToPath(new URL(`${kind}-peer.js`, import.meta.url));
  const [program, ...rest] = [...prefix, process.execPath, script, ...args.map(String)];
  const child = spawn(program, rest, { cwd, env: { ...process.env, LSLAPICFG: undefined } });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await closed;
  });
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();

  async function next() {
    const { value, done } = await lines.next();
    if (done) throw new Error(`The ${kind} peer ended early:\n${log}`);
    return value.startsWith('{') ? JSON.parse(value) : next();
  }
  return { next };
}

/** Checks that a receiving peer reports the 250 samples of a sending one, and gives the last. */
export async function expectRamp(receiver) {
  const samples = [];
  while (samples.length < 250) samples.push(await receiver.next());
  expect(samples.flatMap(({ values }) => values)).toEqual([...Array(500).keys()]);
  expect(samples[249].time - samples[0].time).toBeCloseTo(249 / 250, 2);
  return samples[249];
}
