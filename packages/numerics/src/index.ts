export * from './cholesky';
export * from './eigen';
export * from './matrix';
export * from './random';
export * from './vector';
