import { BsmError, type NoticeOptions } from '@bsm/core';
import { quote } from '../faults';

/** A number that might as well be a whole one with a thousands separator. */
const GROUPED = /^\s*[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}\s*$/;

/** Makes sure that a file keeps to one decimal mark, since the other one would then separate thousands. */
export class DecimalMark {
  private first: { readonly mark: string; readonly cell: string } | undefined;
  private certain = false;

  constructor(private readonly fileName: string) {}

  observe(cell: string, line: number): void {
    if (this.first && cell.includes(this.first.mark === '.' ? ',' : '.')) {
      throw new BsmError(
        'ambiguous',
        `Line ${line} of ${this.fileName} has ${quote(cell)} after numbers like ${quote(this.first.cell)}; use one decimal mark and no thousands separators.`,
      );
    }
    if (this.certain) return;
    const mark = /[.,]/.exec(cell)?.[0];
    if (mark === undefined) return;
    this.first ??= { mark, cell };
    this.certain = !GROUPED.test(cell);
  }

  /** Call after the last cell. */
  conclude(delimiter: string, { onNotice }: NoticeOptions): void {
    if (!this.first || this.certain) return;
    const { mark, cell } = this.first;
    if (delimiter === (mark === '.' ? ',' : ';')) return;
    const message = `In ${this.fileName}, the "${mark}" in numbers like ${quote(cell)} was read as a decimal mark, not as a thousands separator.`;
    onNotice?.({ code: 'assumption', message });
  }
}
