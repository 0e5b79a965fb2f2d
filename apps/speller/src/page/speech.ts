/** The last sentence, finished or not. */
export function lastSentence(text: string): string {
  return /[^.?!]*[.?!\s]*$/.exec(text.slice(-1000))?.[0].trim() ?? '';
}

/** Reads the last sentence aloud. `language` picks the voice if it is a tag such as `de`. */
export function speak(text: string, language: string | null, onFailure: () => void): void {
  const sentence = lastSentence(text);
  if (sentence === '') return;
  // Other voices would send the text to a server.
  const voices =
    'speechSynthesis' in window ? speechSynthesis.getVoices().filter((voice) => voice.localService) : [];
  const suited = voices.filter(
    ({ lang }) => language && lang.toLowerCase().startsWith(language.toLowerCase()),
  );
  const candidates = suited.length > 0 ? suited : voices;
  const voice = candidates.find((candidate) => candidate.default) ?? candidates.at(0);
  if (!voice) return onFailure();
  // Voices spell out words in capitals.
  const utterance = new SpeechSynthesisUtterance(sentence.toLowerCase());
  utterance.voice = voice;
  utterance.lang = voice.lang;
  utterance.onerror = onFailure;
  speechSynthesis.speak(utterance);
}

/** Browsers find their voices only after they are first asked for them. */
export function warmUpVoices(): void {
  if ('speechSynthesis' in window) speechSynthesis.getVoices();
}
