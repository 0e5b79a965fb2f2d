import type { Samples, StreamDescription } from '../description';
import { MAX_STRING_BYTES, stringsTooLong } from '../limits';
import { decodeText } from '../text';
import { libraryFailure, type Pointer } from './bindings';
import type { Library } from './library';

/** Few enough that a signal's backlog does not run far ahead of the markers'. */
export const MOST_SAMPLES_AT_ONCE = 512;

/** Makes a function that takes waiting samples from the inlet without blocking, or gives `undefined` if none wait. */
export function puller(
  library: Library,
  inlet: Pointer,
  stream: StreamDescription,
): () => Samples | undefined {
  const { format } = stream;
  const pull =
    format === 'string' ? pullStrings : format === 'int64' ? pullBigIntegers : numberPuller(stream);
  const error = new Int32Array(1);
  return () => {
    if (library.lsl.samplesAvailable(inlet) === 0) return undefined;
    const samples = pull({ library, inlet, stream, error });
    if (error[0] !== 0) throw libraryFailure(`read "${stream.name}"`);
    // liblsl gives a timestamp of 0 for "no sample".
    return samples.timestamps.at(0) ? samples : undefined;
  };
}

interface Source {
  readonly library: Library;
  readonly inlet: Pointer;
  readonly stream: StreamDescription;
  readonly error: Int32Array;
}

/** Sample by sample: the call for a chunk first waits for the full description, for ever if the sender has gone. */
function numberPuller({ channelCount }: StreamDescription): (source: Source) => Samples {
  const sample = new Float64Array(channelCount);
  const timestamps = new Float64Array(MOST_SAMPLES_AT_ONCE);
  const values = new Float64Array(timestamps.length * channelCount);
  return ({ library, inlet, error }) => {
    let count = 0;
    for (; count < timestamps.length; count++) {
      timestamps[count] = library.lsl.pullNumbers(inlet, sample, channelCount, 0, error);
      if (timestamps[count] === 0) break;
      values.set(sample, count * channelCount);
    }
    return { values: values.slice(0, count * channelCount), timestamps: timestamps.slice(0, count) };
  };
}

/** As raw bytes, because the typed call of old versions takes a C `long`, which has 32 bits on Windows. */
function pullBigIntegers({ library, inlet, stream, error }: Source): Samples {
  const values = new BigInt64Array(stream.channelCount);
  const time = library.lsl.pullRaw(inlet, values, values.byteLength, 0, error);
  return { values, timestamps: Float64Array.of(time) };
}

function pullStrings({ library, inlet, stream, error }: Source): Samples {
  const pointers = new BigUint64Array(stream.channelCount);
  const lengths = new Uint32Array(stream.channelCount);
  const time = library.lsl.pullStrings(inlet, pointers, lengths, pointers.length, 0, error);
  try {
    if (lengths.reduce((total, length) => total + length, 0) > MAX_STRING_BYTES)
      throw stringsTooLong(stream.name);
    const values = Array.from(pointers, (text, channel) =>
      decodeText(library.readBytes(text, lengths[channel])),
    );
    return { values, timestamps: Float64Array.of(time) };
  } finally {
    for (const text of pointers) if (text !== 0n) library.lsl.destroyString(text);
  }
}
