import { BsmError, type Flash, type Scored } from '@bsm/core';
import { addScaled, logSumExp, softmax } from '@bsm/numerics';

/** What the flashes of one trial say about each key. */
export class Evidence {
  /** log prior + Σ log ratio of the flashes that lit the key. */
  private readonly logWeights: Float64Array;
  /** For each posterior draw of the model, how far its weights lie from `logWeights`. */
  private deviations: Float64Array[] = [];

  constructor(
    prior: Float64Array,
    private readonly columns: number,
  ) {
    this.logWeights = prior.map(Math.log);
  }

  add({ event: { keys }, logRatio, keyLogRatios, neighbourLogRatio, drawLogRatios }: Scored<Flash>): void {
    if (keyLogRatios && keyLogRatios.length !== keys.length)
      throw new BsmError(
        'invalid-data',
        `A flash of ${keys.length} keys has ${keyLogRatios.length} keyLogRatios; give one for each key lit.`,
      );
    keys.forEach((key, position) => (this.logWeights[key] += keyLogRatios?.[position] ?? logRatio));
    if (neighbourLogRatio)
      for (const key of this.neighboursOf(keys)) this.logWeights[key] += neighbourLogRatio;
    if (!drawLogRatios) return;
    this.deviationsFor(drawLogRatios.length).forEach((deviation, draw) => {
      for (const key of keys) deviation[key] += drawLogRatios[draw] - logRatio;
    });
  }

  /** P(key | flashes, some key is attended), averaged over the draws where there are any. */
  probabilities(): Float64Array {
    if (this.deviations.length === 0) return softmax(this.logWeights);
    const average = new Float64Array(this.logWeights.length);
    for (const deviation of this.deviations) {
      const drawn = softmax(deviation.map((offset, key) => this.logWeights[key] + offset));
      addScaled(average, drawn, 1 / this.deviations.length);
    }
    return average;
  }

  /** log p(flashes | some key is attended) - log p(flashes | none is). */
  attentionLogRatio(): number {
    return logSumExp(this.logWeights);
  }

  /** The unlit keys that share a side with a lit one. */
  private neighboursOf(keys: readonly number[]): Set<number> {
    const { columns, logWeights } = this;
    const neighbours = new Set<number>();
    for (const key of keys) {
      if (key >= columns) neighbours.add(key - columns);
      if (key + columns < logWeights.length) neighbours.add(key + columns);
      if (key % columns > 0) neighbours.add(key - 1);
      if (key % columns < columns - 1) neighbours.add(key + 1);
    }
    for (const key of keys) neighbours.delete(key);
    return neighbours;
  }

  private deviationsFor(draws: number): Float64Array[] {
    if (this.deviations.length === 0)
      this.deviations = Array.from({ length: draws }, () => new Float64Array(this.logWeights.length));
    if (this.deviations.length === draws) return this.deviations;
    throw new BsmError(
      'invalid-data',
      `One trial has flashes with ${this.deviations.length} and with ${draws} drawLogRatios; score a trial with one set of draws.`,
    );
  }
}
