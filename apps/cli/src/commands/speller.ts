import { Command } from 'commander';
import { firstValueFrom } from 'rxjs';
import { interrupt$ } from '../live/interrupt';
import { type LslFlags, lslOptions, withLslOptions } from '../options/lsl';
import { port } from '../options/values';
import { type JsonFlag, jsonOption, print } from '../output/print';

interface Flags extends LslFlags, JsonFlag {
  readonly demo?: boolean;
  readonly port?: number;
  readonly data?: string;
}

export function spellerCommand(): Command {
  const command = new Command('speller')
    .description('serve the speller to a browser on this machine')
    .option('--demo', 'with a simulated participant and pool; implies --scope machine')
    .option('--port <n>', 'the port (default: 8300, or any free one)', port)
    .option(
      '--data <folder>',
      'where users, pools and sessions are kept (default: bsm-speller in the home folder)',
    )
    .addOption(jsonOption());
  return withLslOptions(command).action(serveSpeller);
}

async function serveSpeller(flags: Flags): Promise<void> {
  const { startSpeller } = await import('@bsm/speller');
  const speller = await startSpeller({
    ...lslOptions(flags),
    demo: flags.demo,
    port: flags.port,
    dataFolder: flags.data,
  });
  const { url, dataFolder } = speller;
  const interrupted = firstValueFrom(interrupt$);
  const what = flags.demo ? 'The demo speller, with a simulated participant,' : 'The speller';
  print(
    flags,
    { url, dataFolder },
    () => `${what} is at ${url}\nIts files are in ${dataFolder}. Stop it with Ctrl-C.`,
  );
  await interrupted;
  await speller.close();
}
