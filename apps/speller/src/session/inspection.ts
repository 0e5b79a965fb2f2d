import type { Model } from '@bsm/pipeline';
import type { Inspection } from '../shared/replies';

/** Null for a baseline's model, which has no findings. */
export function inspectionOf({ classifier, channels, preparation }: Model): Inspection | null {
  if (classifier.kind === 'linear') return null;
  return { findings: classifier.findings, channels, rate: preparation.rate, start: 0 };
}
