/** y = level + slope * x */
export interface Line {
  readonly level: number;
  readonly slope: number;
}

/** Weighted least squares. It is exact only while x and y stay near 0, so subtract an origin from both. */
export class LineFit {
  private weight = 0;
  private x = 0;
  private y = 0;
  private xx = 0;
  private xy = 0;

  add(x: number, y: number, weight = 1): void {
    this.weight += weight;
    this.x += weight * x;
    this.y += weight * y;
    this.xx += weight * x * x;
    this.xy += weight * x * y;
  }

  /** The best line of that slope. */
  withSlope(slope: number): Line {
    return { level: (this.y - slope * this.x) / this.weight, slope };
  }

  /** The best line, which is flat where x does not vary. */
  best(): Line {
    const variation = this.xx - (this.x * this.x) / this.weight;
    const covariation = this.xy - (this.x * this.y) / this.weight;
    return this.withSlope(variation > 1e-9 ? covariation / variation : 0);
  }
}
