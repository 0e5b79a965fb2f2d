export { startSpeller, type RunningSpeller, type SpellerOptions } from './start-speller';
