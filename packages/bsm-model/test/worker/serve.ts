import { parentPort } from 'node:worker_threads';
import { serveFits } from '../../src';

serveFits(parentPort);
