import { LAYOUTS } from '../../shared/layouts';
import type { Start } from '../../shared/requests';
import type { Settings } from '../../shared/settings';

export const SCHEDULES: Record<Settings['schedule'], string> = {
  'row-column': 'Rows and columns',
  checkerboard: 'Checkerboard',
  'single-key': 'One key at a time',
};

export const STARTS: Record<Start, string> = {
  pool: 'No calibration',
  calibration: 'Short calibration',
  saved: 'Saved model',
};

export function layoutName(layout: string): string | undefined {
  return Object.entries(LAYOUTS).find(([, known]) => known === layout)?.[0];
}

export function languageName(language: Settings['language']): string {
  return language === null ? 'None' : language === 'en' ? 'English' : language;
}
