import { Random } from '@bsm/numerics';
import { describe, expect, test } from 'vitest';
import { ClockMap } from '../src/page/flashing/clock-map';
import { FlashRun } from '../src/page/flashing/flash-run';
import { FrameMeter } from '../src/page/flashing/frame-meter';
import { lightDelay } from '../src/server/light-delay';

/** Plays a plan on a display whose frames can be missed, or whose callbacks can run late. */
function play(plan, { periodMs = 10, missed = [], lateBy = {} } = {}) {
  const changes = [];
  const onsets = [];
  let frame = 0;
  const run = new FlashRun(plan, periodMs, {
    light: (keys) => changes.push([frame, keys]),
    onOnset: (onset) => onsets.push(onset),
    nowMs: () => frame * periodMs + (lateBy[frame] ?? 1),
  });
  for (; !run.isOver; frame++) if (!missed.includes(frame)) run.frame(frame * periodMs);
  return { changes, onsets, droppedFrames: run.droppedFrames };
}

describe('a run of flashes', () => {
  const plan = { slots: [[0], [1], null, [2]], pauseMs: 50, flashMs: 30, gapMs: 20 };

  test('changes only on planned frames, and lets a rest pass in the dark', () => {
    const { changes, onsets, droppedFrames } = play(plan);
    expect(changes).toEqual([
      [5, [0]],
      [8, null],
      [10, [1]],
      [13, null],
      [20, [2]],
      [23, null],
    ]);
    expect(onsets).toEqual([
      { index: 0, timeMs: 60, late: false },
      { index: 1, timeMs: 110, late: false },
      { index: 2, timeMs: 210, late: false },
    ]);
    expect(droppedFrames).toBe(0);
  });

  test.each([
    [60, 6, 4],
    [144, 14, 10],
    [30, 3, 2],
  ])('at %i Hz is lit for %i frames and dark for %i', (rate, lit, dark) => {
    const { changes } = play(
      { slots: [[0], [1]], pauseMs: 200, flashMs: 100, gapMs: 70 },
      { periodMs: 1000 / rate },
    );
    expect([changes[1][0] - changes[0][0], changes[2][0] - changes[1][0]]).toEqual([lit, dark]);
  });

  test('stamps a flash whose frame was missed with the frame that showed it, and postpones the rest', () => {
    const { onsets, droppedFrames } = play(plan, { missed: [10, 11] });
    expect(onsets.map(({ timeMs, late }) => [timeMs, late])).toEqual([
      [60, false],
      [130, true],
      [230, false],
    ]);
    expect(droppedFrames).toBe(2);
  });

  test('stamps a flash whose callback overran with the next frame boundary', () => {
    expect(play(plan, { lateBy: { 5: 14 } }).onsets[0]).toEqual({ index: 0, timeMs: 70, late: true });
  });

  test('counts a flash as late when the one before ended too late to leave a dark frame', () => {
    const { onsets } = play(plan, { missed: [8, 9] });
    expect(onsets.map(({ late }) => late)).toEqual([false, true, false]);
    expect(onsets[1].timeMs).toBe(120);
  });

  test('keeps the next onset when only the end of a flash is late', () => {
    expect(play(plan, { missed: [8] }).onsets[1]).toEqual({ index: 1, timeMs: 110, late: false });
  });
});

test.each([60, 75, 144])('the frame meter finds %i Hz through missed frames and rounded stamps', (rate) => {
  const random = new Random(rate);
  const meter = new FrameMeter();
  expect(meter.periodMs).toBeUndefined();
  for (let frame = 0; frame < 400; frame++)
    if (random.uniform() > 0.3) meter.add(Math.round((frame * 1000) / rate));
  expect(Math.abs(1000 / meter.periodMs - rate)).toBeLessThan(0.01 * rate);
});

describe('the clock map', () => {
  function probe(clock, random, time, offset) {
    const [out, back] = [0.02, 0.002].map((most) => 0.0002 + most * random.uniform() ** 3);
    clock.add(time, time + out + offset, time + out + back);
  }

  test('is within its own uncertainty, and a millisecond, despite lopsided delays', () => {
    const [clock, random] = [new ClockMap(), new Random(1)];
    for (let count = 0; count < 60; count++) probe(clock, random, count / 4, 500);
    const { offset, uncertainty } = clock.estimate;
    expect(Math.abs(offset - 500)).toBeLessThanOrEqual(uncertainty);
    expect(uncertainty).toBeLessThan(0.001);
  });

  test('is exact when one trip is quick only on the way out, and another only on the way back', () => {
    const clock = new ClockMap();
    clock.add(0, 500.0001, 0.01);
    clock.add(1, 501.0099, 1.01);
    expect(clock.estimate.offset).toBeCloseTo(500, 6);
    expect(clock.estimate.uncertainty).toBeCloseTo(0.0001, 6);
  });

  test('follows a jump of either clock at once', () => {
    const [clock, random] = [new ClockMap(), new Random(2)];
    for (let count = 0; count < 60; count++) probe(clock, random, count / 4, 500);
    probe(clock, random, 15, 3);
    expect(clock.estimate.offset).toBeCloseTo(3, 1);
  });
});

describe('the delay of the light', () => {
  const onsets = Array.from({ length: 12 }, (_, index) => 1 + 0.7013 * index);
  function sensor(step, delay) {
    const random = new Random(3);
    return Array.from({ length: 5000 }, (_, index) => {
      const time = index / 500;
      const isLit = onsets.some((onset) => time >= onset + delay && time < onset + delay + 0.1);
      return { time, value: 8000 + random.normal() + (isLit ? step : 0) };
    });
  }

  test.each([
    [100, 0.043],
    [-100, 0.2],
    [100, -0.01],
  ])('is found for a step of %d after %d s', (step, delay) => {
    const { delayMs, flashes } = lightDelay(sensor(step, delay), onsets);
    expect(Math.abs(delayMs - 1000 * delay)).toBeLessThan(1);
    expect(flashes).toBe(12);
  });

  test('is refused for a channel that sees no light', () => {
    expect(() => lightDelay(sensor(0, 0), onsets)).toThrow(/does not follow the flashes/);
  });
});
