// An LSL lab in one process: an amplifier, a stimulus program that speaks OpenViBE's markers, and our decoder
// between them. The participant is simulated, and the session is sent all at once. In a real lab only `decode` is yours.
import { randomUUID } from 'node:crypto';
import type { Marker, SpellerEvent } from '@bsm/core';
import { createMarkerOutlet, createSignalOutlet, lslClock, lslMarkers, lslSignal } from '@bsm/lsl-source';
import { spell } from '@bsm/pipeline';
import { simulateRecording } from '@bsm/simulator';
import { type Decision, spellerEvents } from '@bsm/speller-decoder';
import type { Observable } from 'rxjs';

const [CUED, FREE] = ['BROWN', 'HELLO'];
/** Nothing leaves this host, and the source id tells these streams from any others on it. */
const lab = { scope: 'machine', backend: 'builtin', sourceId: randomUUID() } as const;

/** Calibrates on the cued trials, then types. It ends when the senders close. */
function decode(): Observable<Decision> {
  const inlet = { ...lab, recover: false, timeout: 60 };
  const events$ = lslMarkers({ ...inlet, name: 'openvibeMarkers' }).pipe(spellerEvents());
  return lslSignal({ ...inlet, type: 'EEG' }).pipe(
    spell(events$, { calibration: { trials: CUED.length }, stop: { probability: 0.95 } }),
  );
}

const OPENVIBE = {
  trialStart: 32773,
  trialStop: 32774,
  restStart: 32777,
  restStop: 32778,
  row: 33025,
  column: 33031,
};

/** What the stimulus program sends for an event. Only the calibration trials have a cue. */
function stimulations(event: SpellerEvent): Marker[] {
  const row = (key: number): number => OPENVIBE.row + Math.floor(key / 6);
  const column = (key: number): number => OPENVIBE.column + (key % 6);
  const at = (...values: number[]): Marker[] => values.map((value) => ({ time: event.time, value }));
  if (event.kind === 'trial-end') return at(OPENVIBE.trialStop);
  if (event.kind === 'flash') {
    const [first, second] = event.keys;
    return at(row(first) === row(second) ? row(first) : column(first));
  }
  const { trial, cue } = event;
  const shown = cue !== undefined && trial < CUED.length ? [row(cue), column(cue)] : [];
  return at(OPENVIBE.restStart, ...shown, OPENVIBE.restStop, OPENVIBE.trialStart);
}

async function runExperiment(): Promise<void> {
  const { info, signal, events } = simulateRecording({
    seed: 1,
    text: CUED + FREE,
    sequences: 10,
    start: lslClock(),
  });
  const amplifier = await createSignalOutlet({
    ...lab,
    name: 'Amplifier',
    type: 'EEG',
    info,
    format: 'float32',
  });
  const program = await createMarkerOutlet({
    ...lab,
    name: 'openvibeMarkers',
    type: 'Markers',
    format: 'int32',
  });
  // LSL keeps nothing for a consumer that comes later.
  await Promise.all([amplifier.waitForConsumer(), program.waitForConsumer()]);
  for (const marker of events.flatMap(stimulations)) program.push(marker);
  await program.drained();
  amplifier.push(signal);
  await Promise.all([amplifier.close(), program.close()]);
}

let typed = '';
console.log(`A simulated participant copies ${CUED} to calibrate, then spells ${FREE}.`);
await Promise.all([
  runExperiment(),
  decode().forEach(({ symbol, probability, sequences, text }) => {
    console.log(
      `  ${symbol ?? ' '}  ${(100 * probability).toFixed(1)}% after ${sequences.toFixed(1)} sequences`,
    );
    typed = text;
  }),
]);
console.log(`Typed: ${typed}`);
