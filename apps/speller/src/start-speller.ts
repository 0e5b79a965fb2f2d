import { createHash } from 'node:crypto';
import { homedir, hostname } from 'node:os';
import { join } from 'node:path';
import { BsmError } from '@bsm/core';
import { createMarkerOutlet, type LslOptions } from '@bsm/lsl-source';
import { writeFileAtomically } from '@bsm/recordings/node';
import { Demo } from './demo/demo';
import { admit } from './server/commands';
import { setupFor } from './server/setup';
import { Speller } from './server/speller';
import { startWebServer } from './server/web-server';
import type { Setup } from './session/context';
import { DEMO_POOL } from './shared/demo-names';
import { DEFAULT_SETTINGS, type Settings } from './shared/settings';
import { DataFolder } from './store/data-folder';
import { runJob } from './worker/run-job';

export interface SpellerOptions extends Pick<LslOptions, 'scope' | 'backend'> {
  /** Adds a virtual participant and a simulated pool, and keeps LSL at machine scope. */
  readonly demo?: boolean;
  /** On 127.0.0.1; 0 for any free port. By default 8300, or any free port if that is taken. */
  readonly port?: number;
  /** Holds users, pools and recordings; `~/bsm-speller` by default. The demo keeps to a folder within it. */
  readonly dataFolder?: string;
}

export interface RunningSpeller {
  /** The address of the operator's page. */
  readonly url: string;
  /** The folder in use, as an absolute path. */
  readonly dataFolder: string;
  /** Saves everything and frees every socket. An open session is taken up again at the next start. */
  close(): Promise<void>;
}

/** How many demos can run at once in the default folder. */
const DEMO_FOLDERS = 20;
/** A visitor only watches, and needs less time between selections than someone who types. */
const DEMO_SETTINGS: Settings = { ...DEFAULT_SETTINGS, pauseMs: 1200 };

/**
 * Serves the speller on this machine.
 *
 * @example
 * const speller = await startSpeller({ demo: true });
 * console.log(`Open ${speller.url}`);
 */
export async function startSpeller(options: SpellerOptions = {}): Promise<RunningSpeller> {
  const { port } = options;
  if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port <= 65_535))
    throw new BsmError('invalid-option', `The port must be a whole number from 0 to 65535, not ${port}.`);
  const resources = new Resources();
  try {
    return await assemble(options, resources);
  } catch (error) {
    await resources.close();
    throw error;
  }
}

async function assemble(options: SpellerOptions, resources: Resources): Promise<RunningSpeller> {
  const network: LslOptions = { scope: options.demo ? 'machine' : options.scope, backend: options.backend };
  const folder = resources.add(await openDataFolder(options));
  const server = resources.add(await startWebServer(options.port));
  if (options.demo) await provideSimulatedPool(folder);
  const demo = options.demo ? resources.add(await Demo.open(folder.path, network)) : undefined;

  const name = demo ? `${demo.stream.name} markers` : 'BSM Speller';
  // The same after a restart, so that other LSL programs find the stream again.
  const sourceId = createHash('sha256').update(`${hostname()} ${folder.path}`).digest('hex').slice(0, 16);
  const outlet = resources.add(await createMarkerOutlet({ ...network, name, type: 'Markers', sourceId }));

  const { setup, problem } = await savedSetup(folder, demo ? DEMO_SETTINGS : DEFAULT_SETTINGS);
  const library = await folder.readLibrary();
  const speller = resources.add(
    new Speller({ folder, network, setup, library, demo, publish: (marker) => outlet.push(marker) }),
  );
  if (problem) speller.messages.fail('settings', problem);
  await speller.sessions.resume().catch((error: unknown) => speller.messages.fail('resume', error));

  if (demo) {
    demo.look = () => {
      const { keyboard } = speller.setup;
      return speller.sessions.current && { ...speller.sessions.current.view(keyboard), keyboard };
    };
    speller.amplifier.connect(demo.stream);
    await new Promise<void>((resolve, reject) => {
      demo.watch(name, network, reject);
      outlet.waitForConsumer().then(resolve, reject);
    });
  }
  server.accept((socket) => admit(speller, socket));
  return { url: server.url, dataFolder: folder.path, close: () => resources.close() };
}

async function openDataFolder({ demo, dataFolder }: SpellerOptions): Promise<DataFolder> {
  const root = dataFolder ?? join(homedir(), 'bsm-speller');
  const copies = Array.from({ length: dataFolder === undefined ? DEMO_FOLDERS : 1 }, (_, index) => index + 1);
  const paths = demo ? copies.map((copy) => join(root, copy === 1 ? 'demo' : `demo-${copy}`)) : [root];
  for (const path of paths) {
    const folder = await DataFolder.open(path);
    if (folder) return folder;
  }
  throw new BsmError(
    'file-access',
    `Another speller is using ${paths[0]}; close it, or choose another data folder.`,
  );
}

async function provideSimulatedPool(folder: DataFolder): Promise<void> {
  const { pools } = await folder.readLibrary();
  if (pools.some(({ name, problem }) => name === DEMO_POOL && !problem)) return;
  const { path } = await folder.poolToJoin(DEMO_POOL);
  await writeFileAtomically(path, (await runJob('simulatedPool', undefined)).encoded);
}

async function savedSetup(
  folder: DataFolder,
  defaults: Settings,
): Promise<{ setup: Setup; problem?: BsmError }> {
  try {
    return { setup: await setupFor((await folder.readSettings()) ?? defaults, folder) };
  } catch (problem) {
    if (!(problem instanceof BsmError)) throw problem;
    return { setup: await setupFor(defaults, folder), problem };
  }
}

/** Closes what was opened, last first, and all of it even if one fails. */
class Resources {
  private readonly opened: { close(): Promise<void> }[] = [];
  private closing: Promise<void> | undefined;

  add<Resource extends { close(): Promise<void> }>(resource: Resource): Resource {
    this.opened.unshift(resource);
    return resource;
  }

  close(): Promise<void> {
    return (this.closing ??= this.opened.reduce(
      (earlier, resource) => earlier.finally(() => resource.close()),
      Promise.resolve(),
    ));
  }
}
