import type { SpellingOptions } from '../worker/messages';

/** The arguments with which `bsm decode`, run in the session's folder, does what the worker did. */
export function decodeArguments(part: string, { stop, language, text, paused }: SpellingOptions): string[] {
  return [
    `${part}.xdf`,
    ...['--model', `${part}.model.json`, '--adapt', '--idle', '--unsure', 'nothing'],
    ...['--stop', `${stop.probability}`],
    ...['--min-sequences', `${stop.minSequences}`, '--max-sequences', `${stop.maxSequences}`],
    ...(language === null ? [] : ['--language', language]),
    ...(text === '' ? [] : ['--typed', text]),
    ...(paused ? ['--paused'] : []),
  ];
}

/** Quoted for a POSIX shell. */
export function decodeCommand(decodeArguments: readonly string[]): string {
  const quote = (word: string): string =>
    /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  return ['bsm', 'decode', ...decodeArguments].map(quote).join(' ');
}
