import { type Matched, type Point, type Posterior, copyPoint } from './posterior';
import { GRID_SIZE } from './temporal';

/** The step of finite differences in the logarithms. A finer one would magnify rounding errors. */
export const DIFFERENCE_STEP = 0.01;

const MAX_ROUNDS = 200;
const SHORTEST_STEP = 1e-4;
const SETTLED_GAIN = 1e-3;

/** The most probable parameters for one set of matches. */
export interface Peak {
  readonly point: Point;
  readonly matched: Matched;
  readonly logDensity: number;
}

/** Climbs along one parameter at a time, which is quick because they are nearly independent. */
export function findPeak(posterior: Posterior, matched: Matched, start: Point = posterior.guess()): Peak {
  const point = copyPoint(start);
  const height = (): number => posterior.logDensity(point, matched);
  let best = height();
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const before = best;
    for (let index = 0; index < point.logs.length; index++) best = climbLog(point.logs, index, height, best);
    best = climbGrid(point, 'rho', GRID_SIZE, height, best);
    best = climbGrid(point, 'eta', posterior.etaCount, height, best);
    if (!(best - before > SETTLED_GAIN)) break;
  }
  return { point, matched, logDensity: best };
}

/** One Newton step of at most 1, halved until it gains. Returns the new height. */
function climbLog(logs: Float64Array, index: number, height: () => number, current: number): number {
  const origin = logs[index];
  const heightAt = (step: number): number => {
    logs[index] = origin + step;
    return height();
  };
  const above = heightAt(DIFFERENCE_STEP);
  const below = heightAt(-DIFFERENCE_STEP);
  const slope = (above - below) / (2 * DIFFERENCE_STEP);
  const curvature = (2 * current - above - below) / DIFFERENCE_STEP ** 2;
  for (let step = slope / Math.max(curvature, Math.abs(slope)); Math.abs(step) > SHORTEST_STEP; step /= 2) {
    const reached = heightAt(step);
    if (reached > current) return reached;
  }
  logs[index] = origin;
  return current;
}

function climbGrid(
  point: Point,
  axis: 'rho' | 'eta',
  size: number,
  height: () => number,
  current: number,
): number {
  let best = current;
  for (const step of [1, -1]) {
    for (point[axis] += step; point[axis] >= 0 && point[axis] < size; point[axis] += step) {
      const reached = height();
      if (!(reached > best)) break;
      best = reached;
    }
    point[axis] -= step;
  }
  return best;
}
