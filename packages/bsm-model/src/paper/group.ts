import { type Matrix, addScaled, congruence, matrix, multiply, submatrix } from '@bsm/numerics';

/** All that the matrix normal likelihood with AR(1) noise needs to know of some epochs. Pooling groups adds them. */
export interface Group {
  /** The sum of the epochs' weights. */
  readonly count: number;
  /** Channels x time. */
  readonly sum: Matrix;
  /** Σ x(t) x(t)ᵀ over all times. */
  readonly scatter: Matrix;
  /** The same without the first and last time. */
  readonly interiorScatter: Matrix;
  /** Σ x(t) x(t+1)ᵀ, plus its transpose. */
  readonly lagScatter: Matrix;
}

export interface WeightedEpoch {
  /** [channel][time], flat. */
  readonly data: Float64Array;
  readonly weight: number;
}

export function groupOf(epochs: readonly WeightedEpoch[], width: number, length: number): Group {
  let count = 0;
  const sum = matrix(width, length);
  const scatter = matrix(width, width);
  const interiorScatter = matrix(width, width);
  const lagScatter = matrix(width, width);
  for (const { data, weight } of epochs) {
    count += weight;
    addScaled(sum.data, data, weight);
    for (let i = 0; i < width; i++) {
      for (let j = 0; j <= i; j++) {
        const first = i * length;
        const second = j * length;
        const start = data[first] * data[second];
        let whole = start;
        let lagged = 0;
        for (let t = 1; t < length; t++) {
          whole += data[first + t] * data[second + t];
          lagged += data[first + t] * data[second + t - 1] + data[first + t - 1] * data[second + t];
        }
        const end = data[first + length - 1] * data[second + length - 1];
        addSymmetrically(scatter, i, j, weight * whole);
        addSymmetrically(interiorScatter, i, j, weight * (whole - start - end));
        addSymmetrically(lagScatter, i, j, weight * lagged);
      }
    }
  }
  return { count, sum, scatter, interiorScatter, lagScatter };
}

function addSymmetrically({ columns, data }: Matrix, i: number, j: number, value: number): void {
  data[j * columns + i] = data[i * columns + j] += value;
}

export function addGroups(first: Group, second: Group): Group {
  const add = (name: Exclude<keyof Group, 'count'>): Matrix => ({
    ...first[name],
    data: first[name].data.map((value, index) => value + second[name].data[index]),
  });
  return {
    count: first.count + second.count,
    sum: add('sum'),
    scatter: add('scatter'),
    interiorScatter: add('interiorScatter'),
    lagScatter: add('lagScatter'),
  };
}

/** The group of the same epochs after the spatial filter W. */
export function filterGroup(group: Group, filters: Matrix): Group {
  return {
    count: group.count,
    sum: multiply(filters, group.sum),
    scatter: congruence(filters, group.scatter),
    interiorScatter: congruence(filters, group.interiorScatter),
    lagScatter: congruence(filters, group.lagScatter),
  };
}

export function selectGroupChannels(group: Group, indices: readonly number[]): Group {
  return {
    count: group.count,
    sum: submatrix(group.sum, indices),
    scatter: submatrix(group.scatter, indices, indices),
    interiorScatter: submatrix(group.interiorScatter, indices, indices),
    lagScatter: submatrix(group.lagScatter, indices, indices),
  };
}
