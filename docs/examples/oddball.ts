// A visual oddball experiment with nothing of the speller in it: filters, epochs and xDAWN find the P300 that
// a rare picture evokes. The EEG is simulated. With an amplifier, signal$ and pictures$ would come from @bsm/lsl-source.
import type { Epoch, Labelled, SignalChunk } from '@bsm/core';
import { type Average, epoch, rejectArtefacts, runningAverage } from '@bsm/epoch';
import { bandpass, resample } from '@bsm/filters';
import { createParticipant } from '@bsm/simulator';
import { fitXdawn, xdawn } from '@bsm/xdawn';
import { filter, from, lastValueFrom, type Observable, of, toArray } from 'rxjs';

/** A picture every 1.1 s, about one in five of them rare, and the EEG of someone who counts the rare ones. */
function runExperiment(): { signal$: Observable<SignalChunk>; pictures$: Observable<Labelled> } {
  const pictures = Array.from({ length: 400 }, (_, index) => ({
    time: 2 + 1.1 * index,
    target: [2, 5, 11].includes(index % 15),
  }));
  const participant = createParticipant({ seed: 3 });
  for (const { time, target } of pictures) participant.flash(time, target);
  return { signal$: of(participant.advanceTo(445)), pictures$: from(pictures) };
}

function averageOfRare(epochs$: Observable<Epoch<Labelled>>): Promise<Average<string>> {
  return lastValueFrom(
    epochs$.pipe(
      runningAverage(({ target }) => (target ? 'rare' : 'frequent')),
      filter(({ condition }) => condition === 'rare'),
    ),
  );
}

/** The highest point of one channel. */
function peakOf({ info, data }: Average<string>, channel: string): { height: number; milliseconds: number } {
  const first = info.channels.indexOf(channel) * info.length;
  const curve = data.subarray(first, first + info.length);
  const height = Math.max(...curve);
  return { height, milliseconds: Math.round(1000 * (info.start + curve.indexOf(height) / info.rate)) };
}

const { signal$, pictures$ } = runExperiment();

let rejected = 0;
const epochs = await lastValueFrom(
  signal$.pipe(
    bandpass({ low: 0.1, high: 20 }),
    resample({ rate: 64 }),
    epoch(pictures$, { duration: 1, before: 0.2, baseline: true, amplitudeLimit: 70 }),
    rejectArtefacts({ onNotice: () => rejected++ }),
    toArray(),
  ),
);
console.log(`Simulated oddball experiment: ${epochs.length} epochs kept, ${rejected} rejected.`);

const rare = await averageOfRare(from(epochs));
const atPz = peakOf(rare, 'Pz');
console.log(
  `The mean of ${rare.count} rare pictures peaks at Pz with ${atPz.height.toFixed(1)} µV after ${atPz.milliseconds} ms.`,
);

// The filter is learned from the first half of the experiment and tried on the second.
const half = Math.floor(epochs.length / 2);
const spatialFilter = fitXdawn(epochs.slice(0, half), { components: 1 });
const component = peakOf(await averageOfRare(from(epochs.slice(half)).pipe(xdawn(spatialFilter))), 'xDAWN 1');
console.log(
  `On unseen epochs, the first xDAWN component peaks after ${component.milliseconds} ms. Its pattern:`,
);
spatialFilter.channels.forEach((name, channel) => {
  console.log(`  ${name.padEnd(4)}${spatialFilter.patterns.data[channel].toFixed(1).padStart(5)} µV`);
});
