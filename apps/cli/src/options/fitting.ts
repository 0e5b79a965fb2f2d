import { DEFAULT_METHOD, type Method, METHODS } from '@bsm/pipeline';
import { type Command, Option } from 'commander';
import { wholeNumber } from './values';

/** The flags that `calibrate` and `run --calibrate` share. */
export interface FittingFlags {
  readonly method: Method;
  readonly seed?: number;
  readonly prediction?: 'plug-in' | 'average';
}

export function withFittingOptions(command: Command): Command {
  const prediction = "for the paper's methods: use posterior means, or average over draws (default: plug-in)";
  return command
    .addOption(new Option('--method <name>', 'how to fit').choices(METHODS).default(DEFAULT_METHOD))
    .option('--seed <n>', "the sampler's seed", wholeNumber)
    .addOption(new Option('--prediction <way>', prediction).choices(['plug-in', 'average']));
}
