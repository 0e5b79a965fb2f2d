import type { Marker, MarkerTrack, NoticeOptions } from '@bsm/core';
import { cutShort } from '../faults';
import { Stamps } from '../time/stamps';
import { ChangeLog } from '../triggers';
import { clockReader, isMissing, numberIn } from './cells';
import { DecimalMark } from './decimal-mark';
import type { Line } from './lines';
import { type Row, rowBlocks, type Table, unreadableCell, valueIn } from './rows';

export interface Survey {
  readonly sampleCount: number;
  /** The time column, in its own unit, or else the counter. Empty where there is neither. */
  readonly stamps: Float64Array;
  /** Their times are sample numbers. */
  readonly tracks: readonly MarkerTrack[];
}

function markerIn(cell = ''): Marker['value'] {
  if (isMissing(cell)) return 0;
  const number = numberIn(cell);
  return Number.isFinite(number) ? number : cell.trim();
}

/** Reads every row once, so that a fault shows on opening the file and not halfway through using it. */
export async function survey(table: Table, options: NoticeOptions): Promise<Survey> {
  const { source, roles, layout } = table;
  const { name } = source;
  const timing = roles.time ?? roles.counter;
  const readClock = clockReader();
  const stamps = new Stamps(name);
  const decimalMark = new DecimalMark(name);
  const log = new ChangeLog(
    name,
    roles.markers.map((column) => column.name),
    options,
  );
  let [sampleCount, missing] = [0, 0];
  let firstMissing: Line | undefined;
  let garbled: Line | undefined;

  function addSample(row: Row): void {
    for (const column of roles.channels) {
      if (!Number.isFinite(valueIn(name, row, column)) && missing++ === 0) firstMissing = row.line;
      decimalMark.observe(row.cells[column.index], row.line.number);
    }
    sampleCount++;
    if (!timing) return;
    const cell = row.cells.at(timing.index) ?? '';
    const stamp = timing.content === 'clock' ? readClock(cell) : numberIn(cell);
    if (roles.time && !Number.isFinite(stamp)) throw unreadableCell(name, row, timing, 'a time');
    stamps.push(stamp);
  }

  const onCutOff = ({ number }: Line): void =>
    options.onNotice?.(cutShort(name, `line ${number} is incomplete`));
  for await (const rows of rowBlocks(table, onCutOff)) {
    for (const row of rows) {
      roles.markers.forEach(({ index }, marker) =>
        log.observe(marker, markerIn(row.cells.at(index)), sampleCount),
      );
      if (row.isSample) addSample(row);
      if (!garbled && row.line.text.includes('\ufffd')) garbled = row.line;
    }
  }

  decimalMark.conclude(layout.delimiter, options);
  if (firstMissing) {
    options.onNotice?.({
      code: 'non-finite',
      message: `${name} lacks a finite value in ${missing} of its cells, first on line ${firstMissing.number}; epochs that touch one are marked.`,
    });
  }
  if (garbled) {
    const message = `Line ${garbled.number} of ${name} has letters that could not be read; save the file as UTF-8.`;
    options.onNotice?.({ code: 'skipped-content', message });
  }
  return { sampleCount, stamps: stamps.all(), tracks: log.tracks() };
}
