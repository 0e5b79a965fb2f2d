import { argMax } from '@bsm/numerics';
import type { Estimate, Evaluation, MethodResult, Performance } from '@bsm/pipeline';
import { accuracyCurves, accuracyLegend } from '@bsm/speller/plots';
import { counted } from '../output/counted';
import { percent } from '../output/print';
import { Page, type Content } from './page';

const MEASURES = ['Right (%)', 'Claimed (%)', 'Sequences', 'Bits a minute', 'Characters a minute'];

export function evaluationReport(evaluation: Evaluation): Page {
  const { calibration, adapt, methods, pause, sequences, stop } = evaluation;
  const subject = `${counted(methods.length, 'method')} on ${counted(methods[0].people.length, 'person', 'people')}`;
  const page = new Page('Evaluation', subject, {
    Protocol: 'Leave one person out',
    Calibration: calibration
      ? `${counted(calibration.characters, 'character')} × ${counted(calibration.sequences, 'sequence')}`
      : 'None',
    'Learning while spelling': adapt ? 'Yes' : 'No',
    'Pause assumed between characters': `${pause} s`,
  });
  if (sequences.length > 0) addAccuracy(page, evaluation);
  if (stop !== null) addStopping(page, methods, stop);
  addPeople(page, evaluation);
  addRates(page, evaluation);
  return page;
}

function addAccuracy(page: Page, { methods, sequences }: Evaluation): void {
  const curves = methods.map(({ method, fixed }) => ({
    name: method,
    points: fixed.map(({ accuracy }, index) => ({
      sequences: sequences[index],
      accuracy: accuracy.mean,
      standardError: accuracy.standardError,
    })),
  }));
  const rows = sequences.map((count, index) => [
    `${count}`,
    ...methods.map(({ fixed }) => page.estimate(fixed[index].accuracy, 1, 100)),
  ]);
  page.section(
    'Accuracy by sequences',
    'Each person in turn is the new user, and the others are the pool. Figures are means over people, with their standard errors.',
    accuracyCurves({ curves }, page.frame),
    page.table('Characters right (%)', ['Sequences', ...methods.map(({ method }) => method)], rows),
  );
}

function addStopping(page: Page, methods: readonly MethodResult[], stop: number): void {
  const rows = methods.flatMap(({ method, dynamic }) =>
    dynamic ? [[method, ...measures(page, dynamic)]] : [],
  );
  page.section(
    `Stopping at a probability of ${stop}`,
    'A trial ends when one key is that likely, or its sequences run out. An honest method claims about as much as it gets right.',
    page.table(undefined, ['Method', ...MEASURES], rows),
  );
}

function addPeople(page: Page, { methods, sequences, stop }: Evaluation): void {
  const ids = methods[0].people.map(({ id }) => id);
  const names = methods.map(({ method }) => method);
  const cells = ids.map((id, person) => {
    const curves = methods.map(({ method, people }) => ({
      name: method,
      points: people[person].fixed.map(({ accuracy }, index) => ({ sequences: sequences[index], accuracy })),
    }));
    return { title: id, draw: (frame: Page['frame']) => accuracyCurves({ curves, compact: true }, frame) };
  });
  const byPerson = (
    caption: string,
    cell: (result: MethodResult['people'][number]) => Content,
  ): HTMLElement =>
    page.table(
      caption,
      ['Person', ...names],
      ids.map((id, person) => [id, ...methods.map(({ people }) => cell(people[person]))]),
    );

  const stopping = byPerson(
    `Characters right when stopping at ${stop}`,
    ({ dynamic }) =>
      dynamic && [
        percent(dynamic.accuracy),
        page.element('small', ` in ${dynamic.sequences.toFixed(1)} sequences`),
      ],
  );
  const hasCurves = sequences.length > 0;
  page.section(
    'Each person',
    hasCurves ? 'Characters right against sequences.' : 'A mean can hide those for whom a method fails.',
    hasCurves ? [accuracyLegend(names, page.frame), page.grid(cells)] : undefined,
    stop === null ? undefined : stopping,
    page.details(
      'AUC of single flashes',
      byPerson('AUC', ({ auc }) => auc.toFixed(3)),
    ),
  );
}

function addRates(page: Page, { methods, sequences, stop }: Evaluation): void {
  const rules = [...sequences.map((count) => `After ${counted(count, 'sequence')}`), `At ${stop}`];
  const results = methods.map(({ method, auc, fixed, dynamic }) => ({
    method,
    auc,
    performances: dynamic ? [...fixed, dynamic] : fixed,
  }));
  const fastest = results.map(({ method, auc, performances }) => {
    const best = argMax(performances.map(({ bitsPerMinute }) => bitsPerMinute.mean));
    const { bitsPerMinute, charactersPerMinute } = performances[best];
    return [
      method,
      page.estimate(auc, 3),
      rules[best],
      page.estimate(bitsPerMinute, 1),
      page.estimate(charactersPerMinute, 1),
    ];
  });
  const tables = results.map(({ method, performances }) => {
    const rows = performances.map((performance, rule) => [rules[rule], ...measures(page, performance)]);
    return page.details(`${method} under every stop`, page.table(undefined, ['Stop', ...MEASURES], rows));
  });
  page.section(
    'Speed',
    'Bits follow Wolpaw; characters count each error as costing a backspace. The best stop is picked after the fact, which flatters it a little.',
    page.table(
      undefined,
      ['Method', 'AUC of single flashes', 'Stop with most bits', 'Bits a minute', 'Characters a minute'],
      fastest,
    ),
    tables,
  );
}

function measures(page: Page, performance: Performance<Estimate>): Content[] {
  return [
    page.estimate(performance.accuracy, 1, 100),
    page.estimate(performance.claimed, 1, 100),
    performance.sequences.mean.toFixed(1),
    page.estimate(performance.bitsPerMinute, 1),
    page.estimate(performance.charactersPerMinute, 1),
  ];
}
