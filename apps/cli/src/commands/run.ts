import { Worker } from 'node:worker_threads';
import { BsmError } from '@bsm/core';
import { createMarkerOutlet, lslClock } from '@bsm/lsl-source';
import { type LiveCalibration, type Model, spell } from '@bsm/pipeline';
import { encodeMarker } from '@bsm/speller-decoder';
import { Command, Option } from 'commander';
import { identity, take, takeUntil } from 'rxjs';
import { writeModel } from '../files';
import { DECISIONS_TYPE, type LiveInputFlags, liveInputs } from '../live/inputs';
import { interrupt$ } from '../live/interrupt';
import { type FittingFlags, withFittingOptions } from '../options/fitting';
import { markerOptions, withInputOptions } from '../options/input';
import { lslOptions, withLslOptions } from '../options/lsl';
import {
  requireStartingPoint,
  type SpellingFlags,
  spellOptions,
  withSpellingOptions,
} from '../options/spelling';
import { count, names, positiveNumber } from '../options/values';
import { decisionFacts, describeDecision } from '../output/decisions';
import { onNotice, tell } from '../output/notices';
import { type JsonFlag, jsonOption, print } from '../output/print';

interface Flags extends LiveInputFlags, SpellingFlags, FittingFlags, JsonFlag {
  readonly trials?: number;
  readonly calibrate?: number;
  readonly publishAs: string;
}

export function runCommand(): Command {
  const command = new Command('run')
    .description('spell live from LSL, and publish the decisions there')
    .option('--trials <n>', 'stop after this many decisions', count)
    .addOption(
      new Option('--calibrate <n>', 'first calibrate on this many cued trials')
        .argParser(count)
        .conflicts('model'),
    )
    .addOption(jsonOption());
  const clock = (flag: string, stream: string): Option =>
    new Option(`${flag} <clock>`, `the clock that stamps the ${stream} (default: lsl)`).choices([
      'lsl',
      'unix',
    ]);
  withInputOptions(withSpellingOptions(withFittingOptions(command)))
    .addOption(
      new Option('--trigger <channels>', 'take the markers from these channels of the EEG stream')
        .argParser(names)
        .conflicts('markers'),
    )
    .option('--marker-channel <name>', 'the channel to read, of a marker stream that has several')
    .addOption(clock('--eeg-clock', 'EEG'))
    .addOption(clock('--marker-clock', 'markers'));
  return withLslOptions(command)
    .option('--timeout <seconds>', 'how long to wait for the streams to appear', positiveNumber, 15)
    .option('--until-closed', 'end when the senders close, instead of waiting for them to return')
    .option('--publish-as <name>', 'the name of the stream of decisions', 'bsm-decisions')
    .action(runLive);
}

async function runLive(flags: Flags, command: Command): Promise<void> {
  if (flags.calibrate === undefined) {
    requireStartingPoint(flags);
    refuseFittingOptions(command);
  }
  const options = await spellOptions(flags);
  const dialect = { ...(await markerOptions(flags)), fallbackKeyboard: options.model?.keyboard };
  const { signal$, events$ } = liveInputs(flags, dialect);
  const saver = modelSaver(flags.out);
  let isCalibrating = flags.calibrate !== undefined;
  const decisions$ = signal$.pipe(
    spell(events$, {
      ...options,
      keyboard: dialect.keyboard,
      calibration: calibrationOf(flags),
      onModel: (snapshot) => {
        if (isCalibrating) tell('Calibrated; spelling from here on.');
        isCalibrating = false;
        saver.save(snapshot);
      },
      // The inlet has already told of each gap.
      onNotice: (notice) => {
        if (notice.code !== 'gap') onNotice(notice);
      },
    }),
    flags.trials === undefined ? identity : take(flags.trials),
    takeUntil(interrupt$),
  );

  const outlet = await createMarkerOutlet({
    ...lslOptions(flags),
    name: flags.publishAs,
    type: DECISIONS_TYPE,
    onNotice,
  });
  try {
    await decisions$.forEach((decision) => {
      outlet.push({ time: lslClock(), value: encodeMarker({ ...decision, kind: 'decision' }) });
      print(flags, decisionFacts(decision), () => describeDecision(decision));
    });
  } finally {
    await Promise.all([outlet.close(), saver.finished()]);
  }
}

function refuseFittingOptions(command: Command): void {
  const given = ['method', 'seed', 'prediction'].find((name) => command.getOptionValueSource(name) === 'cli');
  if (given === undefined) return;
  throw new BsmError('invalid-option', `--${given} says how to calibrate; add --calibrate, or leave it out.`);
}

function calibrationOf({ calibrate: trials, method, seed, prediction }: Flags): LiveCalibration | undefined {
  const createWorker = (): Worker => new Worker(new URL('./fit-worker.js', import.meta.url));
  return trials === undefined ? undefined : { trials, method, seed, prediction, createWorker };
}

/** Saves the model whenever it changes, so that a crash loses at most one character's learning. */
function modelSaver(path: string | undefined): {
  save: (snapshot: () => Model) => void;
  finished: () => Promise<void>;
} {
  let saving = Promise.resolve();
  return {
    save(snapshot) {
      if (path === undefined) return;
      const model = snapshot();
      // A full disk must not interrupt the person typing.
      saving = saving
        .then(() => writeModel(path, model))
        .catch((error: Error) => {
          tell(`error: ${error.message}`);
          process.exitCode = 1;
        });
    },
    finished: () => saving,
  };
}
