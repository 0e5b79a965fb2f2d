// After the magic bytes, an XDF file is a row of chunks: [length] [tag, 2 bytes] [stream id, 4 bytes] [content].
// The file header and boundaries have no stream id. A length or count is a byte that says 1, 4 or 8, and then an
// integer of that many bytes. Everything is little-endian.

export const MAGIC = 'XDF:';

export const TAG = {
  fileHeader: 1,
  streamHeader: 2,
  samples: 3,
  clockOffset: 4,
  boundary: 5,
  streamFooter: 6,
};

/** The content of a boundary chunk, by which a reader finds its place again after damage. */
export const BOUNDARY = [
  0x43, 0xa5, 0x46, 0xdc, 0xcb, 0xf5, 0x41, 0x0f, 0xb3, 0x0e, 0xd5, 0x46, 0x73, 0x83, 0xcb, 0xe4,
];

/** A sample starts with a byte that is this or 0, and then that many bytes of timestamp. */
export const STAMP_BYTES = 8;

/** A length or count at `offset`, and where it ends; nothing if there is none. */
export function readCount(view: DataView, offset: number): { value: number; end: number } | undefined {
  const size = offset < view.byteLength ? view.getUint8(offset) : 0;
  const end = offset + 1 + size;
  if (end > view.byteLength) return undefined;
  if (size === 1) return { value: view.getUint8(offset + 1), end };
  if (size === 4) return { value: view.getUint32(offset + 1, true), end };
  return size === 8 ? { value: Number(view.getBigUint64(offset + 1, true)), end } : undefined;
}
