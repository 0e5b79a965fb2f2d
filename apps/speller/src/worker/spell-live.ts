import type { MessagePort } from 'node:worker_threads';
import type { Marker, SignalChunk } from '@bsm/core';
import { decodeModel, encodeModel, spell, type Model } from '@bsm/pipeline';
import { readText } from '@bsm/recordings/node';
import { completionsFor, languageFromText, spellerEvents, type LanguageModel } from '@bsm/speller-decoder';
import { lastValueFrom, Subject, tap } from 'rxjs';
import { inspectionOf } from '../session/inspection';
import type { SpellingInput, SpellingOptions, SpellingOutput } from './messages';

/** Runs the pipeline on what comes through `port`, until told that the part has ended. */
export async function spellLive(options: SpellingOptions, port: MessagePort): Promise<void> {
  const { info, keyboard, stop, text, paused } = options;
  const model = decodeModel(options.model);
  const language = await readLanguage(options.language);
  const signal$ = new Subject<SignalChunk>();
  const markers$ = new Subject<Marker>();
  const post = (output: SpellingOutput): void => port.postMessage(output);
  const completions = (typed: string): string[] =>
    language ? completionsFor(keyboard, language, typed) : [];
  const postModel = (latest: Model): void =>
    post({ type: 'model', model: encodeModel(latest), inspection: inspectionOf(latest) });

  const decisions$ = signal$.pipe(
    spell(markers$.pipe(spellerEvents({ dialect: 'bsm' })), {
      model,
      keyboard,
      stop,
      language,
      text,
      paused,
      adapt: true,
      idle: true,
      unsure: 'nothing',
      onPosterior: ({ probabilities, idleProbability, sequences }) =>
        post({
          type: 'posterior',
          posterior: { probabilities: [...probabilities], idleProbability, sequences },
        }),
      // Put off until the decision that led to it has gone out.
      onModel: (snapshot) => queueMicrotask(() => postModel(snapshot())),
      onNotice: (notice) => post({ type: 'notice', notice }),
    }),
    tap((decision) => post({ type: 'decision', decision, completions: completions(decision.text) })),
  );

  port.on('message', (input: SpellingInput) => {
    if (input.type === 'chunk') signal$.next({ info, samples: input.samples, timestamps: input.timestamps });
    else if (input.type === 'marker') markers$.next(input.marker);
    else {
      markers$.complete();
      signal$.complete();
      port.unref();
    }
  });
  postModel(model);
  post({ type: 'ready', completions: completions(text) });
  await lastValueFrom(decisions$, { defaultValue: undefined });
}

async function readLanguage(language: string | null): Promise<LanguageModel | undefined> {
  if (language === null) return undefined;
  if (language === 'en') return (await import('@bsm/speller-decoder/english')).english();
  return languageFromText(await readText(language));
}
