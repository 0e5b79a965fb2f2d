import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { lslClock, lslMarkers, lslSignal } from '@bsm/lsl-source';
import { lastValueFrom, map, take, takeUntil, takeWhile, timer, toArray } from 'rxjs';
import { loopbackConfig } from '../../packages/lsl-source/test/loopback-config';
import { hasLiblsl, loadLiblsl, resolve } from '../lsl/liblsl.js';
import { percentile, type Row } from './measure';

const local = { scope: 'machine', backend: 'builtin' };
/** Fewer samples than liblsl's queue holds, so that it loses none either. */
const VALUES_IN_FLOOD = 64 * 300_000;
const ROUNDS = 7;
const MARKERS = 2000;
const PATIENCE_SECONDS = 60;

/** Times a flood from the request to the last sample, and counts the samples that came in their place. */
class Tally {
  received = 0;
  intact = 0;
  private began = 0;
  private ended = 0;

  constructor(
    readonly width,
    readonly count,
  ) {}

  begin(sender) {
    this.began = performance.now();
    sender.send({ task: 'flood', count: this.count });
  }

  /** Returns whether more are to come. */
  add(values, length) {
    for (let at = 0; at < length; at += this.width) if (values[at] === this.received++) this.intact++;
    this.ended = performance.now();
    return this.received < this.count;
  }

  get perSecond() {
    return (1000 * this.received) / (this.ended - this.began);
  }
}

/** With dejittering and clock correction, which liblsl is spared. */
async function readWithBuiltin(sender, tally) {
  const onStatus = ({ state }) => state === 'connected' && tally.received === 0 && tally.begin(sender);
  await lslSignal({ ...local, type: 'EEG', onStatus })
    .pipe(
      takeWhile(({ samples }) => tally.add(samples, samples.length)),
      takeUntil(timer(PATIENCE_SECONDS * 1000)),
    )
    .forEach(() => undefined);
  return tally;
}

function readWithLiblsl(lsl, sender, tally) {
  const error = new Int32Array(1);
  const inlet = lsl.create_inlet(resolve(lsl, "type='EEG'")[0], 360, 0, 1);
  lsl.get_fullinfo(inlet, PATIENCE_SECONDS, error);
  lsl.open_stream(inlet, PATIENCE_SECONDS, error);
  const [values, times] = [new Float32Array(1000 * tally.width), new Float64Array(1000)];
  const pull = () =>
    lsl.pull_chunk_f(inlet, values, times, values.length, times.length, PATIENCE_SECONDS, error);
  tally.begin(sender);
  for (let length = pull(); length > 0 && tally.add(values, length);) length = pull();
  lsl.destroy_inlet(inlet);
  return tally;
}

async function throughput(sender, width): Promise<Row[]> {
  const lsl = hasLiblsl ? loadLiblsl() : undefined;
  const newTally = () => new Tally(width, VALUES_IN_FLOOD / width);
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    rounds.push({
      ours: await readWithBuiltin(sender, newTally()),
      theirs: lsl && readWithLiblsl(lsl, sender, newTally()),
    });
  }
  const median = (figure) => percentile(rounds.map(figure), 0.5);
  const work = `Built-in inlet, ${width} channels, flat out`;
  const lost = rounds.reduce((total, { ours }) => total + ours.count - ours.intact, 0);
  const rows = [
    { work, value: median(({ ours }) => ours.perSecond), unit: 'samples a second', better: 'higher' },
    { work: `${work}: lost`, value: lost, unit: 'samples', better: 'lower', must: 0 },
  ];
  if (!lsl) return rows;
  const ratio = median(({ ours, theirs }) => ours.perSecond / theirs.perSecond);
  return [
    ...rows,
    { work: `${work}: against liblsl`, value: ratio, unit: 'times', better: 'higher', must: 0.9, aim: 1.5 },
  ];
}

async function latency(sender, width): Promise<Row[]> {
  let connected = 0;
  const onStatus = ({ state }) =>
    state === 'connected' && ++connected === 2 && sender.send({ task: 'stimulate', count: MARKERS });
  const signal = lslSignal({ ...local, type: 'EEG', onStatus }).subscribe();
  const delays = await lastValueFrom(
    lslMarkers({ ...local, type: 'Markers', onStatus }).pipe(
      map(({ time }) => 1000 * (lslClock() - time)),
      take(MARKERS),
      toArray(),
    ),
  );
  signal.unsubscribe();
  const work = `Marker latency between processes, beside ${width} channels at 1 kHz`;
  return [
    { work: `${work}: median`, value: percentile(delays, 0.5), unit: 'ms', better: 'lower' },
    {
      work: `${work}: 99th percentile`,
      value: percentile(delays, 0.99),
      unit: 'ms',
      better: 'lower',
      must: 5,
      aim: 2,
    },
  ];
}

export default async function measure(): Promise<Row[]> {
  const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), 'bsm-bench-'))];
  const config = join(folder, 'lsl_api.cfg');
  writeFileSync(config, loopbackConfig());
  delete process.env.LSLAPICFG;
  process.chdir(folder);
  const rows = [];
  try {
    for (const width of [64, 640]) {
      const script = fileURLToPath(new URL('lsl-sender.ts', import.meta.url));
      const sender = fork(script, [`${width}`], { cwd: home, env: { ...process.env, LSLAPICFG: config } });
      await once(sender, 'message');
      rows.push(...(await latency(sender, width)), ...(await throughput(sender, width)));
      sender.disconnect();
      await once(sender, 'exit');
    }
  } finally {
    process.chdir(home);
    rmSync(folder, { recursive: true });
  }
  return rows.map((row) => ({ part: 'LSL', ...row }));
}
