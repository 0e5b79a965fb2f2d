import { BsmError, type Marker } from '@bsm/core';
import { createMarkerOutlet, createSignalOutlet } from '@bsm/lsl-source';
import { type Session, toSession } from '@bsm/pipeline';
import { encodeMarker } from '@bsm/speller-decoder';
import { Command } from 'commander';
import { play } from '../live/player';
import { type LslFlags, lslOptions, withLslOptions } from '../options/lsl';
import {
  readRecording,
  type RecordingFlags,
  sessionOptions,
  withRecordingOptions,
} from '../options/recording';
import { positiveNumber } from '../options/values';
import { onNotice, tell } from '../output/notices';
import { type JsonFlag, jsonOption, print } from '../output/print';

interface Flags extends RecordingFlags, LslFlags, JsonFlag {
  readonly speed: number;
  readonly name: string;
}

export function replayCommand(): Command {
  const command = new Command('replay')
    .description('play a recording as LSL streams, once both have a consumer')
    .argument('<file>')
    .option('--speed <factor>', 'the pace; timestamps keep their spacing', positiveNumber, 1)
    .option('--name <name>', "the EEG stream's name; the markers' has -markers after it", 'bsm-replay')
    .addOption(jsonOption());
  return withLslOptions(withRecordingOptions(command, { preparing: false })).action(replayRecording);
}

async function replayRecording(path: string, flags: Flags): Promise<void> {
  const recording = await readRecording(path, flags);
  if (recording.kind !== 'continuous') {
    throw new BsmError(
      'unsupported-format',
      `${path} holds epochs that are already cut; replay a continuous recording, or use "bsm decode".`,
    );
  }
  const markers = markersOf(toSession(recording, await sessionOptions(flags)));
  const { name, speed } = flags;
  const common = { ...lslOptions(flags), onNotice };

  const signalOutlet = await createSignalOutlet({ ...common, name, type: 'EEG', info: recording.info });
  try {
    const markerOutlet = await createMarkerOutlet({ ...common, name: `${name}-markers`, type: 'Markers' });
    try {
      tell(`Waiting for a consumer of "${name}" and "${name}-markers".`);
      await Promise.all([signalOutlet.waitForConsumer(), markerOutlet.waitForConsumer()]);
      await play(
        { chunks: recording.chunks, markers, speed },
        { signal: signalOutlet, markers: markerOutlet },
      );
    } finally {
      await markerOutlet.close();
    }
  } finally {
    await signalOutlet.close();
  }
  const sent = { samples: recording.sampleCount, markers: markers.length };
  print(flags, sent, () => `Sent ${sent.samples} samples and ${sent.markers} markers.`);
}

function markersOf({ events, keyboard }: Session): Marker[] {
  return events.map((event) => ({
    time: event.time,
    // Every trial names the keyboard, for a consumer that joins late.
    value: encodeMarker(event.kind === 'trial-start' ? { ...event, keyboard } : event),
  }));
}
