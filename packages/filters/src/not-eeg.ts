import type { SignalInfo } from '@bsm/core';

const TRIGGER = 'a trigger or state channel';
const COUNTER = 'a counter or clock';
const MOTION = 'a motion sensor';
const OTHER = 'not EEG';

/** Matched against a name or type in lower case, with its words separated by single spaces. */
const DESCRIPTIONS: readonly (readonly [RegExp, string])[] = [
  [/^(trig(gers?)?|trg|sti|stim(ulus)?|status|markers?|mrk|events?|ttl|digital)( |$)/, TRIGGER],
  [/(^| )(counter|(time|timestamps?)$)|^(sample|packet|package) (index|count|num(ber)?|id)/, COUNTER],
  [/^(acc(el(erometer|eration)?)?|gyro?(scope)?|magnetometer|quaternion|[xyz] dir)( ?[xyzw])?( |$)/, MOTION],
  [/(^| )(aux|[hv]?eog[hvlr]?|ecg|ekg|emg|gsr|eda|ppg|resp|misc|analog|photodiode)( |$)/, OTHER],
  [/^(battery|validation|interpolated|impedance|temperature|other)( |$)/, OTHER],
];

/** What a channel's name, declared type or unit shows it to be, if that is not EEG. */
export function describedAs({ channels, types, units }: SignalInfo, channel: number): string | undefined {
  for (const label of [channels[channel], types?.[channel] ?? '']) {
    const words = wordsOf(label);
    const description = DESCRIPTIONS.find(([pattern]) => pattern.test(words));
    if (description) return description[1];
  }
  return /^(m?g|m\/s(\^?2|²)|(deg|°|rad)\/s)$/.test(units[channel] ?? '') ? MOTION : undefined;
}

/** `AccX`, `ACC_X` and `acc-x 1` all give `acc x`. */
function wordsOf(label: string): string {
  return label
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ')
    .trim();
}

/** Fewer samples than this say too little about a channel. */
const LEAST_SAMPLES = 16;
/** EEG changes at nearly every sample, and by a different amount each time. */
const REPETITIVE_SHARE = 0.9;

/** What a stretch of a channel's values shows it to be, if that is not EEG. No scale or unit is assumed. */
export function behavesAs(values: Float64Array): string | undefined {
  if (values.length < LEAST_SAMPLES) return undefined;
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return 'without values';
  const steps = finite.subarray(1).map((value, index) => value - finite[index]);
  if (steps.every((step) => step === 0)) return 'flat';
  const usualStep = steps.slice().sort()[steps.length >> 1];
  const alike = steps.filter((step) => Math.abs(step - usualStep) <= 1e-3 * Math.abs(usualStep));
  if (alike.length < REPETITIVE_SHARE * steps.length) return undefined;
  return usualStep === 0 ? 'nearly constant, like a trigger' : COUNTER;
}
