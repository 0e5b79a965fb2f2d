import { mean, sum } from '@bsm/numerics';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEFAULT_KEYBOARD, completionsFor, keysOfText, languageFromText, parseKeyboard } from '../src';
import { english } from '../src/english';
import { keyPrior } from '../src/language/key-prior';
import { decisionsOf, honestRatios, scoredTrial } from './support';

const language = english();
const full = parseKeyboard(
  'ABCDEF/GHIJKL/MNOPQR/STUVWX/YZ_.?1/<backspace><word-1><word-2><speak><pause><none>',
);
const likeliest = (model, text) => [...model.next(text)].sort((a, b) => b[1] - a[1])[0][0];
const priorOf = (symbol, text, keyboard = full, model = language) =>
  keyPrior(keyboard, model, text)[keyboard.symbols.indexOf(symbol)];

describe('English', () => {
  it('predicts from words, and from spelling where it knows none', () => {
    expect(likeliest(language, 'THE Q')).toBe('u');
    expect(likeliest(language, 'thank you')).toBe(' ');
    expect(likeliest(language, 'Hello.')).toBe(' ');
    expect(likeliest(language, 'zzxyin')).toBe('g');
  });

  it('completes with whole words that add something', () => {
    expect(language.complete('I need some wat', 2)).toEqual(['watch', 'water']);
    expect(language.complete('didn', 1)).toEqual(["didn't"]);
    expect(language.complete('the', 5)).not.toContain('the');
    expect(language.complete('', 20)).not.toContain('s');
    expect(language.complete('qqq', 3)).toEqual([]);
  });

  it('saves sequences on English, and costs few on gibberish', () => {
    const sequencesFor = (text, model) => {
      const ratios = honestRatios(1, 1.2);
      const lengths = keysOfText(DEFAULT_KEYBOARD, text).map((key, trial) => {
        const options = { stop: { probability: 0.95 }, language: model, text: text.slice(0, trial) };
        return decisionsOf(scoredTrial(ratios(key), { trial }), options)[0].sequences;
      });
      return mean(lengths);
    };
    const sentence = 'PLEASE OPEN THE WINDOW AND BRING ME A GLASS OF WATER WHEN YOU HAVE A MOMENT';
    expect(sequencesFor(sentence, language)).toBeLessThan(0.85 * sequencesFor(sentence));
    const gibberish = 'QZ7XJ4KQ9VZ'.repeat(6);
    expect(sequencesFor(gibberish, language)).toBeLessThan(1.4 * sequencesFor(gibberish));
  });
});

describe("a user's own text", () => {
  it.each([
    ['Привет, мир. Привет, мама.', 'ПРИВ', 'е', 'Привет'],
    ['ο κόσμος είναι ωραίος', 'Ο ΚΌΣΜΟ', 'σ', 'κόσμος'],
    ['İyi günler, ılık su', 'İY', 'i', 'İyi'],
    ['שלום עולם', 'של', 'ו', 'שלום'],
    ['नमस्ते दुनिया', 'नम', 'स', 'नमस्ते'],
    ['cafe\u0301 noir', 'CAF', 'é', 'café'],
    ['𐐀𐐁𐐂 𐐃', '𐐀𐐁', '𐐪', '𐐀𐐁𐐂'],
  ])('%s', (corpus, typed, character, word) => {
    const model = languageFromText(corpus);
    expect(likeliest(model, typed)).toBe(character);
    expect(model.complete(typed, 1)).toEqual([word]);
  });

  it('predicts in a script without spaces', () => {
    expect(likeliest(languageFromText('我想喝水。你想吃饭。他想喝水。'), '她想喝')).toBe('水');
  });

  it('knows which word follows which', () => {
    const model = languageFromText('the nurse, the night, the night, call nurse');
    expect(model.complete('the n', 2)).toEqual(['night', 'nurse']);
    expect(model.complete('call n', 2)).toEqual(['nurse', 'night']);
  });

  it('is refused if it is empty or huge', () => {
    expect(() => languageFromText(' 12 \n')).toThrow(/no letters/);
    expect(() => languageFromText('a'.repeat(5_000_001))).toThrow(/shorten/);
  });
});

describe('the prior over keys', () => {
  const broken = {
    next: () =>
      new Map([
        ['a', NaN],
        ['b', -1],
      ]),
    complete: () => ['x'],
  };

  it.each([
    ['English', language],
    ['another script', languageFromText('да нет')],
    ['a faulty model', broken],
  ])('sums to 1 and leaves every key within reach, with %s', (_, model) => {
    const texts = fc.oneof(fc.string({ unit: 'binary' }), fc.stringMatching(/^[ETAHQ .]{0,8}$/));
    const check = (text) => {
      const prior = keyPrior(full, model, text);
      expect(sum(prior)).toBeCloseTo(1, 10);
      expect(Math.min(...prior)).toBeGreaterThanOrEqual(0.1 / 36);
      if (model !== broken) expect(sum([...model.next(text).values()])).toBeCloseTo(1, 10);
    };
    fc.assert(fc.property(texts, check), { seed: 1 });
  });

  it('keeps backspace likely once there is text, even where the next letter is all but certain', () => {
    expect(priorOf('<backspace>', 'Q')).toBeGreaterThan(1 / 36);
    expect(priorOf('<backspace>', '')).toBeLessThan(0.005);
  });

  it('weighs a completion by its word', () => {
    expect(priorOf('<word-1>', 'BECAU')).toBeGreaterThan(priorOf('S', 'BECAU'));
    expect(priorOf('<word-1>', 'QQQ')).toBeLessThan(0.005);
  });

  it('gives an accented letter to its plain key', () => {
    expect(priorOf('E', 'CAF', full, languageFromText('café café café'))).toBeGreaterThan(0.2);
    expect(priorOf('E', 'CAF', DEFAULT_KEYBOARD, languageFromText('café café café'))).toBeGreaterThan(0.8);
  });
});

it("offers completions in the keyboard's letter case", () => {
  const offered = (layout, text, model = language) =>
    completionsFor(parseKeyboard(`${layout}<word-1>`), model, text);
  expect(offered('AB', 'HELL')).toEqual(['HELLO']);
  expect(offered('ab', 'hell')).toEqual(['hello']);
  expect(offered('Ab', 'Hell')).toEqual(['Hello']);
  expect(offered('İI', 'İ', languageFromText('iyi'))).toEqual(['İYİ']);
  expect(completionsFor(DEFAULT_KEYBOARD, language, 'HELL')).toEqual([]);
});
