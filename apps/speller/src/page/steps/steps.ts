import type { View } from '../../shared/view';

export const STEPS = ['Signal', 'User', 'Start', 'Spell', 'Inspect', 'Finish'] as const;
export type Step = (typeof STEPS)[number];

/** What the operator has chosen for a session that has not begun. */
export interface Draft {
  readonly user: string;
  /** Undefined until the operator chooses, which means the first pool. */
  readonly pool?: string | null;
}

export interface StepProps {
  readonly view: View;
  readonly draft: Draft;
  readonly setDraft: (draft: Draft) => void;
  readonly goTo: (step: Step) => void;
  readonly openSettings: () => void;
}

export function chosenPool({ library }: View, draft: Draft): string | null {
  return draft.pool === undefined
    ? (library.pools.find(({ people }) => people > 0)?.name ?? null)
    : draft.pool;
}

export function isAvailable(step: Step, { session, amplifier }: View, draft: Draft): boolean {
  if (step === 'Signal') return true;
  if (step === 'User') return !session && amplifier?.state === 'live';
  if (step === 'Start') return !session && amplifier?.state === 'live' && draft.user.trim() !== '';
  return session !== null && (step !== 'Spell' || session.stage !== 'finished');
}

export function isDone(step: Step, { session, amplifier }: View, current: string): boolean {
  if (step === 'Signal') return amplifier?.state === 'live';
  if (step === 'User' && current === 'Start') return true;
  if (step === 'User' || step === 'Start') return session !== null;
  return step !== 'Inspect' && session?.stage === 'finished';
}
