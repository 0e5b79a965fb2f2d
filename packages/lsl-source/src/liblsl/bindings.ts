import { BsmError } from '@bsm/core';
import type { KoffiFunc, LibraryHandle } from 'koffi';

export type Pointer = bigint;
/** Receives 0, or one of liblsl's negative error codes. */
type ErrorOut = Int32Array;

/** The part of liblsl's C interface that we use. All of it is present from version 1.12 on. */
export interface Bindings {
  libraryVersion(): number;
  protocolVersion(): number;
  localClock(): number;
  destroyString(text: Pointer): void;

  createInfo(
    name: string,
    type: string,
    channels: number,
    rate: number,
    format: number,
    id: string,
  ): Pointer | null;
  infoFromXml(xml: string): Pointer | null;
  destroyInfo(info: Pointer): void;
  getDesc(info: Pointer): Pointer;
  appendChild(element: Pointer, name: string): Pointer;
  appendChildValue(element: Pointer, name: string, value: string): Pointer;

  createInlet(info: Pointer, bufferSeconds: number, chunkLength: number, recover: number): Pointer | null;
  destroyInlet: KoffiFunc<(inlet: Pointer) => void>;
  openStream(inlet: Pointer, timeout: number, error: ErrorOut): void;
  timeCorrection(inlet: Pointer, timeout: number, error: ErrorOut): number;
  samplesAvailable(inlet: Pointer): number;
  pullNumbers(inlet: Pointer, values: Float64Array, count: number, timeout: number, error: ErrorOut): number;
  pullRaw(inlet: Pointer, values: BigInt64Array, bytes: number, timeout: number, error: ErrorOut): number;
  pullStrings(
    inlet: Pointer,
    texts: BigUint64Array,
    lengths: Uint32Array,
    count: number,
    timeout: number,
    error: ErrorOut,
  ): number;

  createOutlet(info: Pointer, chunkLength: number, bufferSeconds: number): Pointer | null;
  destroyOutlet: KoffiFunc<(outlet: Pointer) => void>;
  haveConsumers(outlet: Pointer): number;
  pushNumbers(outlet: Pointer, values: Float64Array, valueCount: number, timestamps: Float64Array): number;
  pushRaw(outlet: Pointer, values: BigInt64Array, timestamp: number): number;
  pushStrings(outlet: Pointer, texts: Buffer[], lengths: Uint32Array, timestamp: number): number;
}

const PROTOTYPES: Record<keyof Bindings, string> = {
  libraryVersion: 'int lsl_library_version()',
  protocolVersion: 'int lsl_protocol_version()',
  localClock: 'double lsl_local_clock()',
  destroyString: 'void lsl_destroy_string(void *)',
  createInfo: 'void *lsl_create_streaminfo(str, str, int, double, int, str)',
  infoFromXml: 'void *lsl_streaminfo_from_xml(str)',
  destroyInfo: 'void lsl_destroy_streaminfo(void *)',
  getDesc: 'void *lsl_get_desc(void *)',
  appendChild: 'void *lsl_append_child(void *, str)',
  appendChildValue: 'void *lsl_append_child_value(void *, str, str)',
  createInlet: 'void *lsl_create_inlet(void *, int, int, int)',
  destroyInlet: 'void lsl_destroy_inlet(void *)',
  openStream: 'void lsl_open_stream(void *, double, int *)',
  timeCorrection: 'double lsl_time_correction(void *, double, int *)',
  samplesAvailable: 'uint32_t lsl_samples_available(void *)',
  pullNumbers: 'double lsl_pull_sample_d(void *, double *, int, double, int *)',
  pullRaw: 'double lsl_pull_sample_v(void *, void *, int, double, int *)',
  pullStrings: 'double lsl_pull_sample_buf(void *, void *, uint32_t *, int, double, int *)',
  createOutlet: 'void *lsl_create_outlet(void *, int, int)',
  destroyOutlet: 'void lsl_destroy_outlet(void *)',
  haveConsumers: 'int lsl_have_consumers(void *)',
  pushNumbers: 'int lsl_push_chunk_dtn(void *, double *, ulong, double *)',
  pushRaw: 'int lsl_push_sample_vt(void *, void *, double)',
  pushStrings: 'int lsl_push_sample_buft(void *, void **, uint32_t *, double)',
};

/** Throws if the library lacks a function. */
export function bind(library: LibraryHandle): Bindings {
  const functions = Object.entries(PROTOTYPES).map(([name, prototype]) => [name, library.func(prototype)]);
  return Object.fromEntries(functions) as Bindings;
}

/** Destroying joins liblsl's threads, which can take half a second, so it is done off the event loop. */
export function destroy(destructor: KoffiFunc<(object: Pointer) => void>, object: Pointer): Promise<void> {
  return new Promise((resolve) => destructor.async(object, () => resolve()));
}

export function libraryFailure(action: string): BsmError {
  return new BsmError('backend-unavailable', `liblsl failed to ${action}; try the built-in back end.`);
}
