import { BsmError } from '@bsm/core';
import { Command } from 'commander';
import { version } from '../package.json';
import { calibrateCommand } from './commands/calibrate';
import { decodeCommand } from './commands/decode';
import { evaluateCommand } from './commands/evaluate';
import { inspectCommand } from './commands/inspect';
import { poolCommand } from './commands/pool';
import { recordCommand } from './commands/record';
import { replayCommand } from './commands/replay';
import { runCommand } from './commands/run';
import { spellerCommand } from './commands/speller';
import { streamsCommand } from './commands/streams';
import { studyCommand } from './commands/study';
import { flushNotices, tell } from './output/notices';

const program = new Command('bsm')
  .description('From EEG to typed characters, with little or no calibration.')
  .version(version);

const commands = [
  inspectCommand,
  poolCommand,
  calibrateCommand,
  decodeCommand,
  runCommand,
  replayCommand,
  streamsCommand,
  recordCommand,
  evaluateCommand,
  studyCommand,
  spellerCommand,
];
for (const command of commands) program.addCommand(command());

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program.parseAsync();
  flushNotices();
} catch (error) {
  if (!(error instanceof BsmError)) throw error;
  tell(`error: ${error.message}`);
  process.exitCode = 1;
}
