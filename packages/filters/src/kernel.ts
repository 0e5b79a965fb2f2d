/** How far the kernel reaches each way, in periods of the lower rate. This is the latency that it adds. */
const REACH = 6;
/** The point that is 6 dB down, as a share of the output rate: 40 dB are then lost by the Nyquist frequency. */
const CUTOFF = 0.39;
const KAISER_SHAPE = 4;
/** Output samples are placed to within this share of a period. */
const PRECISION = 1 / 2048;

/** A symmetric windowed-sinc low-pass that can be centred anywhere between two input samples. */
export class Kernel {
  /** Input samples used on each side of the centre. */
  readonly reach: number;
  private readonly halfWidth: number;
  /** In cycles per input sample. */
  private readonly cutoff: number;
  private readonly phases: (Float64Array | undefined)[];

  /** `step` is the number of input samples for each output sample. */
  constructor(step: number) {
    this.halfWidth = REACH * Math.max(step, 1);
    this.reach = Math.ceil(this.halfWidth);
    this.cutoff = Math.min(CUTOFF / step, 0.5);
    const phaseCount = 2 ** Math.max(0, Math.ceil(Math.log2(1 / (PRECISION * Math.max(step, 1)))));
    this.phases = new Array<undefined>(phaseCount + 1).fill(undefined);
  }

  /** The weights of samples 1 - reach to reach, for a centre that lies `fraction` past sample 0. They sum to 1. */
  weights(fraction: number): Float64Array {
    const phaseCount = this.phases.length - 1;
    const phase = Math.round(fraction * phaseCount);
    return (this.phases[phase] ??= this.compute(phase / phaseCount));
  }

  private compute(centre: number): Float64Array {
    const weights = Float64Array.from({ length: 2 * this.reach }, (_, tap) => {
      const distance = tap + 1 - this.reach - centre;
      return sinc(2 * this.cutoff * distance) * taper(distance / this.halfWidth);
    });
    const total = weights.reduce((sum, weight) => sum + weight);
    return weights.map((weight) => weight / total);
  }
}

function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/** Kaiser's window on (-1, 1), I₀(β √(1 - x²)), less its value at the ends so that distant tones fall off faster. */
function taper(x: number): number {
  const base = (KAISER_SHAPE ** 2 * Math.max(0, 1 - x * x)) / 4;
  let total = 0;
  for (let k = 1, term = base; term > 1e-12; k++, term *= base / (k * k)) total += term;
  return total;
}
