import {
  BsmError,
  requireInteger,
  requirePositive,
  type CodeOrder,
  type Keyboard,
  type Marker,
  type NoticeOptions,
  type SpellerEvent,
} from '@bsm/core';
import { Observable, ignoreElements, tap, type OperatorFunction } from 'rxjs';
import type { DialectContext, MarkerReader } from './dialects/dialect';
import { IgnoredMarkers } from './dialects/ignored';
import { MappedReader } from './dialects/mapped';
import { parseMarkerMapping, type MarkerMapping } from './dialects/mapping';
import { DIALECTS, DIALECT_NAMES, RecognisingReader, type DialectName } from './dialects/recognise';
import { TrialWriter, type TrialLimits } from './dialects/trial-writer';
import { DEFAULT_KEYBOARD, requireKeyboard } from './keyboard';

export interface SpellerEventsOptions extends TrialLimits, NoticeOptions {
  /** Recognised from the markers by default. */
  readonly dialect?: DialectName | MarkerMapping;
  /** The LSL stream type, which tells where BCI Essentials starts counting. */
  readonly streamType?: string;
  /** The keyboard that was shown. By default the one that the markers announce, else `fallbackKeyboard`. */
  readonly keyboard?: Keyboard;
  /** `DEFAULT_KEYBOARD` by default. */
  readonly fallbackKeyboard?: Keyboard;
  /** Needed for plain codes. BCI2000 states are `rows-first` by default. */
  readonly codeOrder?: CodeOrder;
}

/**
 * Turns a stimulus program's markers into trials, numbered from 0: a start, the flashes and an end.
 *
 * @example
 * const events$ = lslMarkers({ type: 'Markers' }).pipe(spellerEvents(), share());
 * const flashes$ = events$.pipe(filter((event) => event.kind === 'flash'));
 */
export function spellerEvents(options: SpellerEventsOptions = {}): OperatorFunction<Marker, SpellerEvent> {
  const {
    fallbackKeyboard = DEFAULT_KEYBOARD,
    keyboard = fallbackKeyboard,
    sequencesPerTrial,
    pause,
  } = options;
  const keyCount = requireKeyboard(keyboard).symbols.length;
  if (sequencesPerTrial !== undefined)
    requireInteger('The number of sequences in a trial', sequencesPerTrial);
  if (pause !== undefined) requirePositive('The pause between trials', pause);
  const createReader = readerFactory(options.dialect);

  return (markers$) =>
    new Observable((subscriber) => {
      const trials = new TrialWriter((event) => subscriber.next(event), keyCount, options);
      const ignored = new IgnoredMarkers(options.onNotice);
      const reader = createReader({
        ...options,
        keyboard,
        isKeyboardFixed: options.keyboard !== undefined,
        trials,
        ignore: (marker, reason) => ignored.add(marker, reason),
      });
      const read = (marker: Marker): void =>
        Number.isFinite(marker.time) ? reader.read(marker) : ignored.add(marker, 'it has no valid time');
      const finish = (): void => {
        reader.flush?.();
        trials.end();
        ignored.reportCount();
      };
      return markers$.pipe(tap({ next: read, complete: finish }), ignoreElements()).subscribe(subscriber);
    });
}

function readerFactory(dialect: SpellerEventsOptions['dialect']): (context: DialectContext) => MarkerReader {
  if (dialect === undefined) return (context) => new RecognisingReader(context);
  if (typeof dialect !== 'string') {
    const mapping = parseMarkerMapping(dialect);
    return (context) => new MappedReader(mapping, context);
  }
  if (DIALECT_NAMES.includes(dialect)) return (context) => DIALECTS[dialect].createReader(context);
  throw new BsmError(
    'unknown-dialect',
    `There is no marker dialect called ${dialect}; choose one of ${DIALECT_NAMES.join(', ')}, or give a marker mapping.`,
  );
}
