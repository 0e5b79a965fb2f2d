/** The folder of the build. This path leads there both from `src` and from `dist` itself. */
const DIST = new URL('../dist/', import.meta.url);

export const WORKER_FILE = new URL('worker.js', DIST);
export const PAGE_FOLDER = new URL('page/', DIST);
