import { type Source, summariseSource } from '@bsm/bsm-model';
import { BsmError, type Epoch, type Flash, type Keyboard, type NoticeOptions } from '@bsm/core';
import { DEFAULT_KEYBOARD } from '@bsm/speller-decoder';
import { lastValueFrom, toArray } from 'rxjs';
import type { Preparation } from '../preparation';
import type { Session } from '../session/session';
import { sessionEpochs } from '../session/session-epochs';
import { type TrainingEpoch, trainingEpochs } from '../training';

export interface Person {
  readonly id: string;
  /** Calibrates this person, and joins the pool of everyone else. */
  readonly session: Session;
  /** Tested in place of the rest of `session`. If anyone has one, only those who do are tested. */
  readonly later?: Session;
}

export interface PreparedPerson {
  readonly id: string;
  readonly keyboard: Keyboard;
  readonly epochs: readonly Epoch<Flash>[];
  readonly training: readonly TrainingEpoch[];
  readonly source: Source;
  readonly later?: { readonly keyboard: Keyboard; readonly epochs: readonly Epoch<Flash>[] };
}

/** Cuts and summarises a person's recordings once, for all the folds. Errors and notices name the person. */
export async function preparePerson(
  { id, session, later }: Person,
  preparation: Preparation,
  options: NoticeOptions,
): Promise<PreparedPerson> {
  const { onNotice } = noticesAbout(id, options);
  const cut = (recorded: Session, channels?: readonly string[]): Promise<Epoch<Flash>[]> =>
    lastValueFrom(sessionEpochs(recorded, preparation, { channels, onNotice }).pipe(toArray()));
  return blaming(id, async () => {
    const epochs = await cut(session);
    const training = trainingEpochs(epochs, { onNotice });
    return {
      id,
      keyboard: session.keyboard ?? DEFAULT_KEYBOARD,
      epochs,
      training,
      source: summariseSource(id, training, { onNotice }),
      later: later && {
        keyboard: later.keyboard ?? DEFAULT_KEYBOARD,
        epochs: await cut(later, epochs[0].info.channels),
      },
    };
  });
}

export function noticesAbout(id: string, { onNotice }: NoticeOptions): NoticeOptions {
  return { onNotice: (notice) => onNotice?.({ ...notice, message: `${id}: ${notice.message}` }) };
}

export async function blaming<Result>(id: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof BsmError
      ? new BsmError(error.code, `${id}: ${error.message}`, { cause: error })
      : error;
  }
}
