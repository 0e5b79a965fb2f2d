import { resolve } from 'node:path';
import { BsmError } from '@bsm/core';
import { Option } from 'commander';
import { beginningOf, requireOutputPath } from '../files';

// Commands import this file alone. They load a report, with its plotting and DOM libraries, only to write one.

export interface ReportFlag {
  readonly report?: string;
}

export function reportOption(): Option {
  return new Option('--report <file>', 'save a self-contained HTML report with plots');
}

/** Checks, before any work is done, that the report can replace only a web page, and none of the other outputs. */
export async function requireReportPath(
  { report }: ReportFlag,
  otherOutputs: readonly (string | undefined)[],
): Promise<void> {
  if (report === undefined) return;
  await requireOutputPath(report);
  if (otherOutputs.some((output) => output !== undefined && resolve(output) === resolve(report)))
    throw new BsmError(
      'file-access',
      `${report} is named for two outputs; choose another name for the report.`,
    );
  if (!/^$|^\s*<(!doctype html|html)/i.test(await beginningOf(report)))
    throw new BsmError(
      'file-access',
      `${report} exists and is not a web page; choose another name for the report.`,
    );
}
