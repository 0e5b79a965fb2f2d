import { adapt, fitGradedModel, modelFromPool, summariseSource } from '@bsm/bsm-model';
import { DEFAULT_PREPARATION, prepare } from '@bsm/pipeline';
import { simulateRecording } from '@bsm/simulator';
import { decode, DEFAULT_KEYBOARD } from '@bsm/speller-decoder';
import { from, lastValueFrom, of, Subject, toArray } from 'rxjs';
import { medianSeconds, modelRow, percentile, type Row } from './measure';

const PEOPLE = 4;

function epochsOf(seed, channels, text, sequences) {
  const { signal, events } = simulateRecording({ seed, channels, text, sequences, rate: 64, pause: 1.5 });
  const flashes$ = from(events.filter(({ kind }) => kind === 'flash'));
  return lastValueFrom(of(signal).pipe(prepare(flashes$, DEFAULT_PREPARATION), toArray()));
}

/** A user's 5x5 calibration, and pools of any size. A fit takes as long when a few people are in them many times. */
async function cohort(channels) {
  const people = [];
  for (let seed = 1; seed <= PEOPLE; seed++)
    people.push(summariseSource('', await epochsOf(seed, channels, 'QUICK', 6)));
  return {
    calibration: await epochsOf(0, channels, 'BRAIN', 5),
    pool: (size) =>
      Array.from({ length: size }, (_, index) => ({ ...people[index % PEOPLE], id: `${index}` })),
  };
}

/** The seconds that learning takes after each character, with no calibration. */
function updateSeconds(sources, epochs) {
  const [outcomes$, seconds] = [new Subject(), []];
  from(epochs)
    .pipe(
      adapt(modelFromPool(sources, epochs[0].info.channels), outcomes$, { keyCount: 36 }),
      decode({ keyboard: DEFAULT_KEYBOARD, stop: { probability: 0.95, maxSequences: 5 } }),
    )
    .subscribe((decision) => {
      const start = performance.now();
      outcomes$.next(decision);
      seconds.push((performance.now() - start) / 1000);
    });
  return seconds;
}

export default async function (): Promise<Row[]> {
  const fitSeconds = ({ calibration, pool }, size) => {
    const sources = pool(size);
    return medianSeconds(() => fitGradedModel(calibration, sources));
  };
  const usual = await cohort(16);
  const updates = updateSeconds(usual.pool(23), await epochsOf(0, 16, 'THE_QUICK_BROWN_FOX_1'.repeat(10), 5));
  const about = (character) => percentile(updates.slice(character - 3, character + 2), 0.5);
  const fit = await fitSeconds(usual, 23);
  const withMany = await fitSeconds(usual, 230);
  const [narrow, wide] = [await fitSeconds(await cohort(6), 23), await fitSeconds(await cohort(60), 23)];
  const bounds = { must: 0.5, aim: 0.1 };
  return [
    modelRow('Graded fit: 16 channels, 23 sources, 300 epochs', fit, 's', bounds),
    modelRow('Graded update after the 10th character', about(10), 's', bounds),
    modelRow('Graded update after the 200th character', about(200), 's', bounds),
    modelRow('Graded update, the slowest of 210 characters', Math.max(...updates), 's', { must: 0.5 }),
    modelRow('Graded fit with 230 sources, against 23', withMany / fit, 'times', { must: 12 }),
    modelRow('Graded fit on 60 channels, against 6', wide / narrow, 'times'),
  ];
}
