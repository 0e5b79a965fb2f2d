import { type FitPort, serveFits } from '@bsm/bsm-model';
import { parentPort } from 'node:worker_threads';

serveFits(parentPort as FitPort);
