import { BsmError } from '@bsm/core';
import { z } from 'zod';

/** People who share their responses and their noise. */
export interface ScenarioGroup {
  /** [channel][time] */
  readonly target: readonly (readonly number[])[];
  readonly nonTarget: readonly (readonly number[])[];
  /** The noise's standard deviation in each channel. */
  readonly sigma: readonly number[];
  /** The noise's correlation between neighbouring samples. */
  readonly rho: number;
  /** The noise's correlation between any two channels. */
  readonly eta: number;
}

/** A simulation study of the kind that Ma, Huggins and Kang ran: who is simulated, and how the model is set. */
export interface Scenario {
  readonly description?: string;
  readonly groups: readonly ScenarioGroup[];
  /** The new user's group, counted from 0. */
  readonly newParticipant: number;
  /** Each source's group. */
  readonly sources: readonly number[];
  /** How many characters everyone calibrates on. */
  readonly trainingCharacters: number;
  /** How many sequences of each the sources record. */
  readonly sourceSequences: number;
  readonly testCharacters: number;
  readonly testSequences: number;
  readonly lengthScale: { readonly target: number; readonly nonTarget: number };
  readonly gamma: number;
  readonly matchPrior: number;
  readonly matchThreshold: number;
}

const curves = z.array(z.array(z.number()).min(2)).min(1);
const correlation = z.number().min(0).lt(1);
const probability = z.number().gt(0).lt(1);
const count = z.int().min(1);
const groupIndex = z.int().min(0);

const scenarioSchema: z.ZodType<Scenario> = z.strictObject({
  description: z.string().optional(),
  groups: z
    .array(
      z.strictObject({
        target: curves,
        nonTarget: curves,
        sigma: z.array(z.number().positive()),
        rho: correlation,
        eta: correlation.default(0),
      }),
    )
    .min(1),
  newParticipant: groupIndex,
  sources: z.array(groupIndex),
  trainingCharacters: count,
  sourceSequences: count,
  testCharacters: count,
  testSequences: count,
  lengthScale: z.strictObject({ target: z.number().positive(), nonTarget: z.number().positive() }),
  gamma: z.number().positive().max(2),
  matchPrior: probability,
  matchThreshold: probability,
});

/** Checks the content of a scenario file. The error names the first field that is wrong. */
export function parseScenario(json: unknown): Scenario {
  const parsed = scenarioSchema.safeParse(json, {
    error: ({ input }) => (input === undefined ? 'it is missing' : undefined),
  });
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw fault(
      z.core.toDotPath(path) || 'content',
      message.replace(/^./, (first) => first.toLowerCase()),
    );
  }
  requireOneShape(parsed.data.groups);
  requireKnownGroups(parsed.data);
  return parsed.data;
}

function requireOneShape(groups: readonly ScenarioGroup[]): void {
  const width = groups[0].target.length;
  const { length } = groups[0].target[0];
  groups.forEach((group, index) => {
    for (const name of ['target', 'nonTarget'] as const) {
      if (group[name].length === width && group[name].every((curve) => curve.length === length)) continue;
      throw fault(
        `groups[${index}].${name}`,
        `expected ${width} x ${length} values, as the first curve implies`,
      );
    }
    if (group.sigma.length !== width) {
      throw fault(`groups[${index}].sigma`, `expected one value for each channel, ${width} in all`);
    }
  });
}

function requireKnownGroups({ groups, newParticipant, sources }: Scenario): void {
  const expected = `expected a group from 0 to ${groups.length - 1}`;
  if (newParticipant >= groups.length) throw fault('newParticipant', expected);
  const stranger = sources.findIndex((group) => group >= groups.length);
  if (stranger >= 0) throw fault(`sources[${stranger}]`, expected);
}

function fault(field: string, problem: string): BsmError {
  return new BsmError('invalid-data', `The scenario's ${field} is wrong (${problem}); correct it.`);
}
