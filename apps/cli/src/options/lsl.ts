import { type LslOptions, SCOPES } from '@bsm/lsl-source';
import { type Command, Option } from 'commander';

export type LslFlags = LslOptions;

export function withLslOptions(command: Command): Command {
  return command
    .optionsGroup('LSL:')
    .addOption(
      new Option(
        '--scope <scope>',
        'how far discovery reaches (default: as in lsl_api.cfg, else site)',
      ).choices(SCOPES),
    )
    .addOption(
      new Option('--backend <name>', 'the LSL implementation (default: auto)').choices([
        'auto',
        'builtin',
        'liblsl',
      ]),
    );
}

export function lslOptions({ scope, backend }: LslFlags): LslOptions {
  return { scope, backend };
}
