import { BsmError } from '@bsm/core';
import { parseKeyboard } from '@bsm/speller-decoder';
import type { Setup } from '../session/context';
import { MAX_KEYS } from '../shared/limits';
import type { Settings } from '../shared/settings';
import type { DataFolder } from '../store/data-folder';

/** Looks up what the settings name, and throws if they cannot be used. */
export async function setupFor(settings: Settings, folder: DataFolder): Promise<Setup> {
  const keyboard = parseKeyboard(settings.layout);
  if (keyboard.symbols.length > MAX_KEYS)
    throw new BsmError(
      'limit-exceeded',
      `A keyboard of ${keyboard.symbols.length} keys does not fit a screen; use at most ${MAX_KEYS}.`,
    );
  const { language } = settings;
  const isBuiltIn = language === null || language === 'en';
  return { settings, keyboard, language: isBuiltIn ? language : await folder.languageFile(language) };
}
