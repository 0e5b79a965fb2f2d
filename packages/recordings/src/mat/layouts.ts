import type { SpellerSetup } from '@bsm/core';
import type { MatStruct } from './parse';

export interface Run {
  readonly length: number;
  readonly value: (sample: number, channel: number) => number;
  readonly code: (sample: number) => number;
  readonly isTarget: (sample: number) => boolean;
}

/** What a data set's variables mean. */
export interface Layout {
  readonly name: string;
  readonly rate: number;
  readonly channels: readonly string[];
  readonly runs: readonly Run[];
  readonly setup: SpellerSetup;
}

/** A struct `sN` with `train` and `test`, whose 11 rows are time, 8 channels, code and target flag. */
export function bnci2015(variables: MatStruct): Layout | undefined {
  const rows = 11;
  const runs = [...variables.values()]
    .flatMap((variable) => (variable.kind === 'structs' ? variable.structs : []))
    .flatMap((person) => [person.get('train'), person.get('test')])
    .flatMap((matrix): Run[] => {
      if (matrix?.kind !== 'numbers' || matrix.rows !== rows) return [];
      const { at } = matrix.values;
      return [
        {
          length: matrix.columns,
          value: (sample, channel) => at(sample * rows + 1 + channel),
          code: (sample) => at(sample * rows + 9),
          isTarget: (sample) => at(sample * rows + 10) === 1,
        },
      ];
    });
  if (runs.length === 0) return undefined;
  return {
    name: 'BNCI 2015-003',
    rate: 256,
    channels: ['Fz', 'Cz', 'P3', 'Pz', 'P4', 'PO7', 'Oz', 'PO8'],
    runs,
    setup: { codeOrder: 'columns-first', sequencesPerTrial: 15 },
  };
}
