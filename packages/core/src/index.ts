export * from './channels';
export * from './epoch';
export * from './errors';
export * from './notices';
export * from './recording';
export * from './signal';
export * from './speller';
export * from './units';
