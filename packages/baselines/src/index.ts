export { linearClassifier, type LinearModel } from './linear';
export { fitMdwm, type MdwmOptions } from './mdwm';
export { fitSwlda, type SwldaOptions } from './swlda';
export { fitToeplitzLda } from './toeplitz-lda';
