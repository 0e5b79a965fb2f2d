export { fitXdawn, type XdawnOptions } from './fit-xdawn';
export type { SpatialFilter } from './spatial-filter';
export { xdawn } from './xdawn';
export { xdawnFromMoments, type XdawnMoments } from './xdawn-from-moments';
