import { BsmError, type Hertz } from '@bsm/core';
import { checkRate, quote } from '../faults';
import { checkLimit } from '../limits';
import type { ReadOptions } from '../options';
import { dejitter, nominalRateOf, ratesAgree, roughPeriod } from '../time/dejitter';
import { median } from '../time/stamps';
import type { Timeline } from '../time/timeline';
import type { PlacedColumn } from './roles';
import type { Table } from './rows';

export interface Timing {
  readonly rate: Hertz;
  readonly timeline: Timeline;
}

const PER_SECOND = [1, 1e3, 1e6, 1e9];
const UNITS = [/^s/i, /^ms$/i, /^[uµμ]s$/i, /^ns$/i];
/** The years 2001 to 2096. */
const UNIX_TIME = { least: 1e9, most: 4e9 };
/** Unlabelled times that would make the rate lower than this are more likely in another unit than seconds. */
const LEAST_LIKELY_RATE = 10;

/** How many of the time column's units make a second; nothing where that cannot be told. */
function unitsPerSecond(
  column: PlacedColumn,
  stamps: Float64Array,
  stated: Hertz | undefined,
): number | undefined {
  const labelled = column.content === 'clock' ? 0 : UNITS.findIndex((unit) => unit.test(column.unit));
  if (labelled >= 0) return PER_SECOND[labelled];
  const step = roughPeriod(stamps);
  if (stated) return PER_SECOND.find((scale) => Math.abs(Math.log10((stated * step) / scale)) < 1);
  const unix = PER_SECOND.find(
    (scale) => stamps[0] / scale > UNIX_TIME.least && stamps[0] / scale < UNIX_TIME.most,
  );
  return unix ?? (step <= 1 / LEAST_LIKELY_RATE ? 1 : undefined);
}

function fromTimes(
  { source }: Table,
  column: PlacedColumn,
  stamps: Float64Array,
  stated: Hertz | undefined,
): Timing | undefined {
  const scale = unitsPerSecond(column, stamps, stated);
  if (scale === undefined) return undefined;
  stamps.forEach((stamp, sample) => (stamps[sample] = stamp / scale));
  const smooth = dejitter(source.name, stamps);
  if (!smooth || (stated && !ratesAgree(stated, smooth.rate))) return undefined;
  return { rate: stated ?? checkRate(source.name, nominalRateOf(smooth.rate)), timeline: smooth.timeline };
}

/** A counter that wraps around shows where samples were lost. Gives nothing if it is not a counter after all. */
function fromCounter({ source }: Table, counts: Float64Array, rate: Hertz): Timeline | undefined {
  const step = median(Array.from(counts.subarray(1, 1000), (count, sample) => count - counts[sample]));
  const least = counts.reduce((a, b) => Math.min(a, b), Infinity);
  const cycle = counts.reduce((a, b) => Math.max(a, b), -Infinity) - least + step;
  const timeline = [{ first: 0, start: 0, period: 1 / rate }];
  let lost = 0;
  for (let sample = 1; sample < counts.length; sample++) {
    const steps = ((counts[sample] - counts[sample - 1] + cycle) % cycle) / step;
    if (steps === 1 || steps === 0) continue;
    if (!(Number.isSafeInteger(steps) && steps > 0) || timeline.length > counts.length / 10) return undefined;
    lost += steps - 1;
    checkLimit(
      source.name,
      'breaks',
      timeline.push({ first: sample, start: (sample + lost) / rate, period: 1 / rate }),
    );
  }
  return timeline;
}

/** `stamps` are those of the time column, else of the counter, and are used up. */
export function timingOf(table: Table, stamps: Float64Array, options: ReadOptions): Timing {
  const { name } = table.source;
  const { time, counter } = table.roles;
  const stated = options.rate ?? table.layout.statedRate;
  if (stated) checkRate(name, stated);
  const timed = time && fromTimes(table, time, stamps, stated);
  if (timed) return timed;
  if (!stated) {
    const cause = time
      ? `The column ${quote(time.name)} of ${name} does not show a sampling rate in seconds; name its unit, as in "time (ms)"`
      : `${name} does not tell its sampling rate; add a column "time" in seconds`;
    throw new BsmError('ambiguous', `${cause}, or give the rate (--rate).`);
  }
  if (time && stamps.length > 1) {
    const message = `The times in ${name} do not fit a rate of ${stated} Hz, so they were set aside and the samples spaced evenly.`;
    options.onNotice?.({ code: 'assumption', message });
  }
  const counted = !time && counter ? fromCounter(table, stamps, stated) : undefined;
  return { rate: stated, timeline: counted ?? [{ first: 0, start: 0, period: 1 / stated }] };
}
