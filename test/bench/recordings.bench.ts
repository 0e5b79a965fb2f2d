import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { calibrate, encodeModel } from '@bsm/pipeline';
import { simulateRecording } from '@bsm/simulator';
import { of } from 'rxjs';
import { saveAs } from '../support/save-as';
import type { Row } from './measure';

const BSM = fileURLToPath(new URL('../../apps/cli/bin/bsm.js', import.meta.url));
const HOUR = 3600;
const SEQUENCES = 5;
/** For the others, which take minutes: `BSM_BENCH_FORMATS=bdf,vhdr,dat,csv npm run bench -- recordings`. */
const ENDINGS = (process.env.BSM_BENCH_FORMATS ?? 'xdf,edf').split(',');

/** Prints the process's peak memory in KiB. On Linux, `maxRSS` would start from the size of its parent. */
const REPORT_PEAK = `data:text/javascript,${encodeURIComponent(`
  import { existsSync, readFileSync } from 'node:fs';
  const status = '/proc/self/status';
  const peak = () =>
    existsSync(status) ? /VmHWM:\\s*(\\d+)/.exec(readFileSync(status, 'utf8'))[1] : process.resourceUsage().maxRSS;
  process.on('exit', () => console.error('peak', peak()));
`)}`;

const record = (text, rate) =>
  simulateRecording({ seed: 1, text, sequences: SEQUENCES, channels: 64, rate, strength: 2 });

async function decode(path, modelPath) {
  const options = ['--model', modelPath, '--code-order', 'rows-first', '--sequences', `${SEQUENCES}`];
  const start = performance.now();
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [
    '--import',
    REPORT_PEAK,
    BSM,
    'decode',
    path,
    ...options,
  ]);
  const seconds = (performance.now() - start) / 1000;
  return { text: stdout.trim(), seconds, megabytes: (1024 * Number(/^peak (\d+)$/m.exec(stderr)[1])) / 1e6 };
}

/** Saves the session over and over in one file, and has the built command spell it. */
async function measureHour(ending, session, model): Promise<Row[]> {
  const folder = await mkdtemp(join(tmpdir(), 'bsm-bench-'));
  try {
    const [path, modelPath] = [`hour.${ending}`, 'model.json'].map((name) => join(folder, name));
    const laps = Math.ceil(HOUR / Math.floor(session.signal.timestamps.length / session.info.rate));
    await writeFile(modelPath, encodeModel(model));
    await saveAs(path, session, { laps });
    const { text, seconds, megabytes } = await decode(path, modelPath);
    if (text !== session.text.repeat(laps)) throw new Error(`The .${ending} file was spelled as ${text}.`);
    const work = `\`bsm decode\` on an hour of 64 channels at 1 kHz, .${ending}`;
    return [
      {
        part: 'Files',
        work: `${work}: peak memory`,
        value: megabytes,
        unit: 'MB',
        better: 'lower',
        must: 300,
      },
      { part: 'Files', work: `${work}: time`, value: seconds, unit: 's', better: 'lower' },
    ];
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export default async function recordingsBenchmark(): Promise<Row[]> {
  const { keyboard, events, signal } = record('CALIBRATE', 128);
  const model = await calibrate({ keyboard, events, signal$: of(signal) });
  const session = record('HI', 1000);
  const rows = [];
  for (const ending of ENDINGS) rows.push(...(await measureHour(ending, session, model)));
  return rows;
}
