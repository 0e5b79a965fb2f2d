import { BsmError, type NoticeOptions } from '@bsm/core';
import { normalUnit } from '../signal';
import { isTrigger } from '../triggers';
import type { Column, Layout } from './layout';

export interface PlacedColumn extends Column {
  /** From 0. */
  readonly index: number;
}

export interface Roles {
  readonly channels: readonly PlacedColumn[];
  readonly markers: readonly PlacedColumn[];
  readonly time: PlacedColumn | undefined;
  /** Counts the samples, and so shows lost ones. */
  readonly counter: PlacedColumn | undefined;
}

const TIME = /^(t|seconds?|(lsl|unix|elapsed|date)?[ _]?time[ _]?(stamps?)?)$/i;
const COUNTER =
  /^(n|index|counter|unnamed: 0|samples?[ _]?(index|number|no\.?|count(er)?)?|package[ _]?num)$/i;
const MARKER = /^(labels?|annotations?|targets?|codes?)$/i;
/** As in `Cz (uV)`, `Time [ms]` and `time_s`. */
const UNIT_SUFFIX = /^(.*?\S)(?: ?[([]([^()[\]]{1,12})[)\]]|[ _]([mnuµ]?s|sec|[muµ]v))$/i;

function withUnit(column: PlacedColumn): PlacedColumn {
  const match = column.name.length < 200 ? UNIT_SUFFIX.exec(column.name.normalize('NFKC')) : null;
  const unit = match?.[2] ?? match?.[3];
  if (!match || !unit || !/^([mnuµμ]?[sv]|sec(onds)?|microvolts?|formatted)$/i.test(unit)) return column;
  return { ...column, name: match[1], unit };
}

/** Before version 5, the OpenBCI GUI wrote no header: an index, 4, 8 or 16 channels, sensors, and the time. */
function openBciNames({ columns, preamble }: Layout): string[] {
  const numeric = columns.flatMap(({ content }, index) =>
    content === 'numbers' && index > 0 ? [index] : [],
  );
  const time =
    /Last Column = Timestamp/i.test(preamble) && columns.at(-1)?.content === 'numbers'
      ? numeric.pop()
      : undefined;
  const eegCount = [16, 8, 4].find((count) => count <= numeric.length) ?? numeric.length;
  return columns.map(({ content }, index) => {
    if (index === 0) return 'Sample Index';
    if (index === time || content === 'clock') return 'Timestamp';
    return index <= eegCount ? `Ch${index}` : `Aux${index - eegCount}`;
  });
}

export function assignRoles(fileName: string, layout: Layout, { onNotice }: NoticeOptions): Roles {
  const isOpenBci = /^"?%(OpenBCI|OBCI)/im.test(layout.preamble);
  const implied = isOpenBci && !layout.hasHeader ? openBciNames(layout) : [];
  const columns = layout.columns
    .map((column, index) => withUnit({ ...column, index, name: implied.at(index) ?? column.name }))
    .map((column) => ({
      ...column,
      unit: isOpenBci && /^(Ch\d|EXG)/i.test(column.name) ? 'µV' : normalUnit(column.unit),
    }));

  const markers = columns.filter(({ name }) => isTrigger(name) || MARKER.test(name));
  const times = columns.filter(
    ({ name, content }) => content === 'clock' || (content === 'numbers' && TIME.test(name)),
  );
  // pandas writes its row numbers first, under no name.
  const counters = columns.filter(
    ({ name, index, content }) =>
      content === 'numbers' && (COUNTER.test(name) || (layout.hasHeader && index === 0 && name === '')),
  );
  const others = columns.filter(
    (column) => ![markers, times, counters].some((role) => role.includes(column)),
  );
  const channels = others.filter(({ content }) => content === 'numbers');
  if (channels.length === 0) {
    throw new BsmError(
      'too-little-data',
      `${fileName} has no column of samples; save one column for each channel.`,
    );
  }

  const leftOut = others
    .filter(({ name, content }) => content === 'text' || (content === 'nothing' && name !== ''))
    .map(({ name, index }) => name || `column ${index + 1}`);
  if (leftOut.length > 0) {
    const message = `Left out of ${fileName}: ${leftOut.join(', ')} (no numbers in the first rows; call a column Marker to read it as events).`;
    onNotice?.({ code: 'channel-left-out', message, channels: leftOut });
  }
  const time = times.find(({ content }) => content === 'numbers') ?? times.at(0);
  return { channels, markers, time, counter: counters.at(-1) };
}
