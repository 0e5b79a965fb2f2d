import { BsmError, type NoticeOptions, requireInteger, type Seconds } from '@bsm/core';
import { DEFAULT_METHOD } from '../model';
import type { Preparation } from '../preparation';
import { naturalPreparation } from '../session/session-epochs';
import { requireLearner } from '../spelling/scorer';
import { type CalibrationSize, firstPart } from '../training';
import { blaming, noticesAbout, type Person, type PreparedPerson, preparePerson } from './cohort';
import { fitContestant, type Knowledge } from './contestant';
import { estimate, type Estimate } from './metrics';
import type { EvaluatedMethod, Evaluation, MethodResult, Performance, PersonResult } from './results';
import { disjointGroups, type TestTrial, testTrials } from './test-trials';
import { runTrials, type TrialRun } from './trial-run';

export interface EvaluateOptions extends NoticeOptions {
  readonly methods?: readonly EvaluatedMethod[];
  /** 5x2 by default. Null means none, which implies `adapt`. */
  readonly calibration?: CalibrationSize | null;
  /** Keep learning through the test, which then uses each character once and in order. */
  readonly adapt?: boolean;
  /** Fixed numbers of sequences to try. By default all that every trial has, or none when adapting. */
  readonly sequences?: readonly number[];
  /** Also try stopping at this probability; 0.95 by default when adapting. */
  readonly stop?: number;
  /** The time between characters that the rates assume; 2 s by default. */
  readonly pause?: Seconds;
  readonly seed?: number;
  readonly onProgress?: (share: number) => void;
}

type Protocol = Omit<Evaluation, 'methods'>;

const DEFAULT_CALIBRATION: CalibrationSize = { characters: 5, sequences: 2 };
const MOST_SEQUENCES = 15;

/** Leaves one person out at a time: everyone else is the pool, and the person is a new user. */
export async function evaluate(
  people: readonly Person[],
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  const { methods = [DEFAULT_METHOD], calibration = DEFAULT_CALIBRATION, pause = 2, onProgress } = options;
  const adapt = calibration === null || options.adapt === true;
  if (adapt) methods.forEach(requireLearner);
  requireDistinct(people);

  const preparation = naturalPreparation(people[0].session);
  const cohort: PreparedPerson[] = [];
  for (const person of people) cohort.push(await preparePerson(person, preparation, options));
  const tested = cohort.some(({ later }) => later) ? cohort.filter(({ later }) => later) : cohort;
  const folds = tested.map((user) => ({ user, trials: trialsToTest(user, calibration) }));
  const protocol: Protocol = {
    calibration,
    adapt,
    sequences: fixedCounts(
      folds.flatMap(({ trials }) => trials),
      options.sequences ?? (adapt ? [] : undefined),
    ),
    stop: options.stop ?? (adapt ? 0.95 : null),
    pause,
  };

  const results = methods.map((): PersonResult[] => []);
  for (const [fold, { user, trials }] of folds.entries()) {
    await blaming(user.id, async () => {
      const knowledge = knowledgeOf(user, cohort, preparation, calibration);
      for (const [position, method] of methods.entries()) {
        results[position].push(await testMethod(method, user, knowledge, trials, protocol, options));
        onProgress?.((fold + (position + 1) / methods.length) / folds.length);
      }
    });
  }
  return { ...protocol, methods: methods.map((method, position) => overPeople(method, results[position])) };
}

function requireDistinct(people: readonly Person[]): void {
  if (people.length === 0)
    throw new BsmError('too-little-data', 'There is nobody to evaluate; give one recording a person.');
  const repeated = people.find(({ id }, index) => people.findIndex((other) => other.id === id) < index);
  if (!repeated) return;
  throw new BsmError(
    'invalid-option',
    `Two recordings are named ${repeated.id}, and a person must not be in their own pool; give one recording a person.`,
  );
}

function trialsToTest(
  { id, keyboard, epochs, later }: PreparedPerson,
  calibration: CalibrationSize | null,
): TestTrial[] {
  if (later) return testTrials(id, later.epochs, later.keyboard.symbols.length, 0);
  return testTrials(id, epochs, keyboard.symbols.length, calibration?.characters ?? 0);
}

function fixedCounts(trials: readonly TestTrial[], wanted: readonly number[] | undefined): readonly number[] {
  const available = trials.reduce((least, { sequences }) => Math.min(least, sequences.length), Infinity);
  if (!wanted) return Array.from({ length: Math.min(available, MOST_SEQUENCES) }, (_, index) => index + 1);
  const excessive = wanted.find((count) => requireInteger('A number of sequences', count) > available);
  if (excessive === undefined) return wanted;
  throw new BsmError(
    'too-little-data',
    `Some trials have only ${available} sequences, not ${excessive}; ask for fewer.`,
  );
}

function knowledgeOf(
  user: PreparedPerson,
  cohort: readonly PreparedPerson[],
  preparation: Preparation,
  calibration: CalibrationSize | null,
): Knowledge {
  const others = cohort.filter((person) => person !== user);
  return {
    pool: { preparation, sources: others.map(({ source }) => source) },
    sourceEpochs: others.map(({ training }) => training),
    channels: user.epochs[0].info.channels,
    keyboard: (user.later ?? user).keyboard,
    calibration: calibration && firstPart(user.epochs, calibration, user.keyboard.symbols.length),
  };
}

async function testMethod(
  method: EvaluatedMethod,
  { id }: PreparedPerson,
  knowledge: Knowledge,
  trials: readonly TestTrial[],
  { adapt, sequences, stop, pause }: Protocol,
  options: EvaluateOptions,
): Promise<PersonResult> {
  const contestant = fitContestant(method, knowledge, {
    ...noticesAbout(id, options),
    seed: options.seed,
    adapt,
  });
  const settings = { keyboard: knowledge.keyboard, pause };
  const fixed: TrialRun[] = [];
  for (const count of sequences) {
    const groups = adapt ? trials : disjointGroups(trials, count);
    fixed.push(await runTrials(contestant, groups, { ...settings, stop: { sequences: count } }));
  }
  const dynamic =
    stop === null
      ? undefined
      : await runTrials(contestant, trials, { ...settings, stop: { probability: stop } });
  const whole = fixed.at(-1) ?? dynamic;
  if (!whole)
    throw new BsmError(
      'invalid-option',
      'There is nothing to measure; give numbers of sequences or a probability.',
    );
  return { id, auc: whole.auc, fixed: fixed.map((run) => run.performance), dynamic: dynamic?.performance };
}

function overPeople(method: EvaluatedMethod, people: readonly PersonResult[]): MethodResult {
  const dynamic = people.flatMap((person) => person.dynamic ?? []);
  return {
    method,
    auc: estimate(people.map(({ auc }) => auc)),
    fixed: people[0].fixed.map((_, position) => meanPerformance(people.map(({ fixed }) => fixed[position]))),
    dynamic: dynamic.length > 0 ? meanPerformance(dynamic) : undefined,
    people,
  };
}

function meanPerformance(performances: readonly Performance[]): Performance<Estimate> {
  const over = (measure: keyof Performance): Estimate =>
    estimate(performances.map((performance) => performance[measure]));
  return {
    accuracy: over('accuracy'),
    claimed: over('claimed'),
    sequences: over('sequences'),
    bitsPerMinute: over('bitsPerMinute'),
    charactersPerMinute: over('charactersPerMinute'),
  };
}
