import { existsSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { BsmError } from '@bsm/core';
import { decodePool } from '@bsm/pipeline';
import { readText } from '@bsm/recordings/node';
import { z } from 'zod';
import { settingsSchema, type Settings } from '../shared/settings';
import type { Library, PoolEntry } from '../shared/view';
import { JsonFormat } from './json-file';
import { lockFolder, type Release } from './lock';
import { fileNameFor } from './names';

const settingsFormat = new JsonFormat('bsm-speller-settings', settingsSchema);
const userFormat = new JsonFormat('bsm-speller-user', z.object({ name: z.string() }));
const currentFormat = new JsonFormat(
  'bsm-speller-current',
  z.object({ user: z.string(), session: z.string().regex(/^[\d_-]+$/) }),
);

/**
 * Knows where everything is kept. A name from a page becomes part of a path only through `fileNameFor`, or by
 * being equal to the name of a file that is already there.
 */
export class DataFolder {
  private constructor(
    readonly path: string,
    readonly close: Release,
  ) {}

  /** Gives undefined if another speller is using the folder. */
  static async open(folder: string): Promise<DataFolder | undefined> {
    const path = resolve(folder);
    try {
      for (const part of ['users', 'pools', 'languages'])
        await mkdir(join(path, part), { recursive: true, mode: 0o700 });
      const release = await lockFolder(path);
      return release && new DataFolder(path, release);
    } catch (cause) {
      throw new BsmError('file-access', `${path} cannot be written to; choose another data folder.`, {
        cause,
      });
    }
  }

  readSettings(): Promise<Settings | undefined> {
    return settingsFormat.read(join(this.path, 'settings.json'));
  }

  writeSettings(settings: Settings): Promise<void> {
    return settingsFormat.write(join(this.path, 'settings.json'), settings);
  }

  async readLibrary(): Promise<Library> {
    return {
      folder: this.path,
      users: await this.readUsers(),
      pools: await Promise.all((await this.list('pools', '.json')).map((name) => this.describePool(name))),
      languages: await this.list('languages', '.txt'),
    };
  }

  userModel(user: string): string {
    return join(this.userFolder(user), 'model.json');
  }

  poolFile(name: string): Promise<string> {
    return this.existingFile('pools', name, '.json');
  }

  /** The pool of this name, which need not exist yet. */
  async poolToJoin(wanted: string): Promise<{ name: string; path: string }> {
    const name = (await this.list('pools', '.json')).includes(wanted) ? wanted : fileNameFor(wanted);
    return { name, path: join(this.path, 'pools', `${name}.json`) };
  }

  languageFile(name: string): Promise<string> {
    return this.existingFile('languages', name, '.txt');
  }

  /** Makes a new, empty folder, named after the local time. */
  async createSessionFolder(user: string): Promise<string> {
    const now = new Date();
    const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString();
    const stem = join(this.userFolder(user), local.slice(0, 19).replace('T', '_').replaceAll(':', '-'));
    let folder = stem;
    for (let copy = 2; existsSync(folder); copy++) folder = `${stem}_${copy}`;
    await mkdir(folder, { recursive: true });
    await userFormat.write(join(this.userFolder(user), 'user.json'), { name: user });
    return folder;
  }

  /** The folder of the session that was open when the speller last ran. */
  async currentSession(): Promise<string | undefined> {
    const current = await currentFormat.read(join(this.path, 'current.json'));
    return current && join(this.userFolder(current.user), current.session);
  }

  setCurrentSession(current: { user: string; folder: string } | undefined): Promise<void> {
    const path = join(this.path, 'current.json');
    if (!current) return rm(path, { force: true });
    return currentFormat.write(path, { user: current.user, session: basename(current.folder) });
  }

  private userFolder(user: string): string {
    return join(this.path, 'users', fileNameFor(user));
  }

  private async readUsers(): Promise<Library['users']> {
    const users = [];
    for (const folder of await readdir(join(this.path, 'users'))) {
      const path = join(this.path, 'users', folder, 'user.json');
      // Such a user is only missing from the list: typing the name finds the folder and mends the file.
      const user = await userFormat.read(path).catch(() => undefined);
      if (user) users.push({ name: user.name, hasModel: existsSync(this.userModel(user.name)) });
    }
    return users.sort((a, b) => a.name.localeCompare(b.name));
  }

  private async describePool(name: string): Promise<PoolEntry> {
    try {
      return { name, people: decodePool(await readText(await this.poolFile(name))).sources.length };
    } catch (error) {
      if (!(error instanceof BsmError)) throw error;
      return { name, people: 0, problem: error.message };
    }
  }

  private async existingFile(part: string, name: string, extension: string): Promise<string> {
    if ((await this.list(part, extension)).includes(name)) return join(this.path, part, name + extension);
    throw new BsmError(
      'file-access',
      `${join(this.path, part)} has no file "${name}${extension}"; put it there, or choose another.`,
    );
  }

  private async list(part: string, extension: string): Promise<string[]> {
    const files = await readdir(join(this.path, part));
    return files
      .filter((file) => file.endsWith(extension) && !file.startsWith('.'))
      .map((file) => file.slice(0, -extension.length))
      .sort();
  }
}
