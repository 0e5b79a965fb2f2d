import { fitPaperModel, summariseForPaper } from '@bsm/bsm-model';
import { simulateScenario } from '@bsm/simulator';
import { medianSeconds, modelRow, type Row } from './measure';

const LENGTH = 25;

/** Each draws its own data as well as its own chains. */
const SEEDS = 30;

/** People who differ a little in latency, amplitude and noise; the first source is the new user's twin. */
function cohort(sourceCount, channelCount, seed = 1) {
  const channels = Array.from({ length: channelCount }, (_, channel) => channel);
  const curve = (height, centre) =>
    Array.from({ length: LENGTH }, (_, t) => height * Math.exp(-(((t - centre) / 3) ** 2)));
  const groups = Array.from({ length: sourceCount }, (_, person) => ({
    target: channels.map((channel) =>
      curve(1 + 0.4 * Math.sin(1.7 * person + channel), (channel % 2 ? 14 : 10) + 2 * Math.sin(2.4 * person)),
    ),
    nonTarget: channels.map(() => curve(0.1, 6)),
    sigma: channels.map((channel) => 2 + 0.2 * Math.sin(5.3 * person + channel)),
    rho: 0.8 + 0.05 * Math.sin(person),
    eta: 0.1,
  }));
  const scenario = {
    groups,
    newParticipant: 0,
    sources: groups.map((_, person) => person),
    trainingCharacters: 5,
    sourceSequences: 10,
    testCharacters: 1,
    testSequences: 1,
  };
  const { calibration, sources } = simulateScenario(scenario, { seed, calibrationSequences: 5 });
  return {
    calibration,
    sources: sources.map((epochs, index) => ({ id: `${index}`, summary: summariseForPaper(epochs) })),
  };
}

export default async function (): Promise<Row[]> {
  const fit = ({ calibration, sources }, options = {}) => fitPaperModel(calibration, sources, options);
  const [usual, wide, many] = [cohort(23, 2), cohort(23, 20), cohort(230, 2)];

  const long = await medianSeconds(() => fit(usual, { method: 'bsm', chains: 3, sweeps: 9000 }));
  const byDefault = await medianSeconds(() => fit(usual), 11);
  const rHats = Array.from(
    { length: SEEDS },
    (_, seed) => fit(cohort(23, 2, seed), { seed }).findings.convergence.rHat,
  );
  const withMany = await medianSeconds(() => fit(many));
  const withWide = await medianSeconds(() => fit(wide));
  return [
    modelRow("The paper's fit: 23 sources, 2 x 25 epochs, 3 chains of 9,000 sweeps", long, 's', {
      must: 2,
      aim: 0.5,
    }),
    modelRow("The paper's fit at default settings", byDefault, 's', { must: 0.5, aim: 0.1 }),
    modelRow(`The paper's fit at default settings: worst R-hat of ${SEEDS} seeds`, Math.max(...rHats), '', {
      must: 1.01,
    }),
    modelRow("The paper's fit with 230 sources, against 23", withMany / byDefault, 'times', { must: 12 }),
    modelRow("The paper's fit on 20 channels, against 2", withWide / byDefault, 'times'),
  ];
}
