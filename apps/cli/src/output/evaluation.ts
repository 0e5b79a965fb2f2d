import type { Estimate, Evaluation, MethodResult, Performance } from '@bsm/pipeline';
import type { CsvRow } from './csv';
import { counted } from './counted';
import { table } from './print';

/** The tables that `evaluate` prints: means over people, each with its standard error. */
export function describeEvaluation(evaluation: Evaluation, perPerson: boolean): string {
  const { calibration, adapt, methods, pause } = evaluation;
  const start = calibration
    ? `${calibration.characters}x${calibration.sequences} calibration`
    : 'no calibration';
  const heading = `${counted(methods[0].people.length, 'person', 'people')}, ${start}${adapt ? ', learning while spelling' : ''}. Rates assume ${pause} s between characters.`;
  return [heading, ...methods.map((result) => describeMethod(result, rules(evaluation), perPerson))].join(
    '\n\n',
  );
}

/** One row for each method, person and stopping rule. */
export function evaluationRows(evaluation: Evaluation): CsvRow[] {
  const names = rules(evaluation);
  return evaluation.methods.flatMap(({ method, people }) =>
    people.flatMap((person) =>
      underEachRule(person).map((performance, rule) => ({
        method,
        person: person.id,
        rule: names[rule],
        auc: person.auc,
        ...performance,
      })),
    ),
  );
}

function describeMethod(result: MethodResult, names: readonly string[], perPerson: boolean): string {
  const summary = table([
    ['stop', 'right %', 'claimed %', 'sequences', 'bits/min', 'chars/min'],
    ...underEachRule(result).map((performance, rule) => [
      names[rule],
      withError(performance.accuracy, 1, 100),
      (100 * performance.claimed.mean).toFixed(1),
      performance.sequences.mean.toFixed(1),
      withError(performance.bitsPerMinute, 1),
      withError(performance.charactersPerMinute, 1),
    ]),
  ]);
  const people = table([
    ['right %', 'AUC', ...names],
    ...result.people.map((person) => [
      person.id,
      person.auc.toFixed(3),
      ...underEachRule(person).map(({ accuracy }) => (100 * accuracy).toFixed(0)),
    ]),
  ]);
  return `${result.method}, AUC ${withError(result.auc, 3)}\n${summary}${perPerson ? `\n\n${people}` : ''}`;
}

function rules({ sequences, stop }: Evaluation): string[] {
  return [...sequences.map((count) => `n=${count}`), ...(stop === null ? [] : [`p=${stop}`])];
}

function underEachRule<Value>({
  fixed,
  dynamic,
}: {
  fixed: readonly Performance<Value>[];
  dynamic?: Performance<Value>;
}): Performance<Value>[] {
  return dynamic ? [...fixed, dynamic] : [...fixed];
}

export function withError({ mean, standardError }: Estimate, digits: number, scale = 1): string {
  const error = standardError === null ? '' : ` ± ${(scale * standardError).toFixed(digits)}`;
  return `${(scale * mean).toFixed(digits)}${error}`;
}
