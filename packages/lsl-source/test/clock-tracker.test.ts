import { Random } from '@bsm/numerics';
import { expect, it } from 'vitest';
import { readClockReply } from '../src/builtin/clock-probes';
import { ClockTracker } from '../src/timing/clock-tracker';

it('takes the offset and its uncertainty from the four times of a probe', () => {
  const reply = Buffer.from(' 7 10 110.25 110.5');
  expect(readClockReply(reply, 7, 10.75)).toEqual({ time: 10.375, offset: -100, uncertainty: 0.25 });
  expect(readClockReply(reply, 8, 10.75)).toBeUndefined();
});

it('follows an hour of drift within half a millisecond, though every fifth measurement is badly delayed', () => {
  const random = new Random(1);
  const tracker = new ClockTracker();
  const trueOffset = (time) => 500 + 50e-6 * time;
  let worst = 0;
  for (let time = 0; time < 3600; time += 2) {
    const uncertainty = time % 10 === 8 ? 0.04 : 0.0002;
    const offset = trueOffset(time) + uncertainty * (2 * random.uniform() - 1);
    expect(tracker.update({ time, offset, uncertainty })).toBe(0);
    worst = Math.max(worst, Math.abs(tracker.offsetAt(time + 1) - trueOffset(time + 1)));
  }
  expect(worst).toBeLessThan(0.0005);
});

it('spreads a small change over many samples, but gives it to a sparse marker at once', () => {
  const [dense, sparse] = [new ClockTracker(), new ClockTracker()];
  for (const tracker of [dense, sparse]) {
    tracker.update({ time: 0, offset: 0, uncertainty: 0.005 });
    tracker.offsetAt(2);
    tracker.update({ time: 2, offset: -0.004, uncertainty: 0.0001 });
  }
  expect(Math.abs(dense.offsetAt(2.0001))).toBeLessThan(1e-6);
  expect(sparse.offsetAt(10)).toBe(-0.004);
});
