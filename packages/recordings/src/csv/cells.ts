import Papa from 'papaparse';

/** A space stands for any run of white space. */
export const DELIMITERS = ['\t', ';', '|', ',', ' '];

export function splitCells(text: string, delimiter: string): string[] {
  if (delimiter === ' ') return text.trim().split(/\s+/);
  if (!text.includes('"')) return text.split(delimiter);
  // Papa Parse takes a quote for text unless it starts the cell.
  const tight = text.replaceAll(`${delimiter} "`, `${delimiter}"`).trimStart();
  return (
    Papa.parse<string[]>(text.startsWith(delimiter) ? text : tight, { delimiter, newline: '\n' }).data.at(
      0,
    ) ?? []
  );
}

export function isBlank(cell: string | undefined): boolean {
  return cell === undefined || cell.trim() === '';
}

/** How programs write a value that was not measured. */
export function isMissing(cell: string): boolean {
  return /^(#?n\/?a|[+-]?(nan|inf|infinity)|null|none|\\n)?$/i.test(cell.trim());
}

/** A number with a decimal point or a decimal comma; NaN for anything else. */
export function numberIn(cell: string): number {
  const plain = Number(cell);
  if (plain) return plain;
  if (isBlank(cell)) return NaN;
  return plain === 0 ? plain : Number(cell.replace(',', '.').replace('\u2212', '-'));
}

const DAY = 86_400;

/** A date and time such as `2024-02-01 10:00:00.25`, or only the time of day, in seconds. NaN for anything else. */
function clockIn(cell: string): number {
  const clock = /(?<![\d:])(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)(?![\d:]) ?([ap]m)?/i.exec(cell);
  if (!clock) return NaN;
  const [, hours, minutes, seconds, half] = clock;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hours);
  return 3600 * hour + 60 * Number(minutes) + numberIn(seconds);
}

export function isClock(cell: string): boolean {
  return !Number.isNaN(clockIn(cell));
}

/** Reads times of day in their order. Dates are written in too many ways, so days are counted at midnight. */
export function clockReader(): (cell: string) => number {
  let [midnight, previous] = [0, 0];
  return (cell) => {
    const time = clockIn(cell);
    if (time < previous - DAY / 2) midnight += DAY;
    if (!Number.isNaN(time)) previous = time;
    return midnight + time;
  };
}
