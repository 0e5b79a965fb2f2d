export { sharedChannels, sourcesOn } from './channels';
export { lenderOf, requireSameGrid, type Source, sourceSchema } from './source';
export { summariseSource } from './summarise';
