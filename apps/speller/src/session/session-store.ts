import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { BsmError } from '@bsm/core';
import { readText, writeFileAtomically } from '@bsm/recordings/node';
import { recordFormat, type SessionRecord } from './record';

export interface StoreHandlers {
  onChange(): void;
  onError(error: unknown): void;
}

/** A session's record, text and model, written to its folder at every change. */
export class SessionStore {
  /** The record as it is on disk. Pages show this one, so that what was seen cannot be lost. */
  saved: SessionRecord;
  private writes = Promise.resolve();

  constructor(
    readonly folder: string,
    public record: SessionRecord,
    /** Encoded; undefined until the calibration is fitted. */
    public model: string | undefined,
    private readonly handlers: StoreHandlers,
  ) {
    this.saved = record;
  }

  static async open(folder: string, handlers: StoreHandlers): Promise<SessionStore> {
    const record = await recordFormat.read(join(folder, 'session.json'));
    if (!record)
      throw new BsmError('file-access', `The last session is no longer in ${folder}; begin a new one.`);
    const modelFile = join(folder, 'model.json');
    const hasModel = record.stage === 'spelling' || existsSync(modelFile);
    return new SessionStore(folder, record, hasModel ? await readText(modelFile) : undefined, handlers);
  }

  get isSaved(): boolean {
    return this.saved === this.record;
  }

  file(name: string): string {
    return join(this.folder, name);
  }

  update(changes: Partial<SessionRecord>): void {
    const record = (this.record = { ...this.record, ...changes });
    this.write(async () => {
      try {
        await recordFormat.write(this.file('session.json'), record);
        if (changes.text !== undefined) await writeFileAtomically(this.file('text.txt'), record.text);
      } finally {
        // With a full disk, the person must still be able to type.
        this.saved = record;
        this.handlers.onChange();
      }
    });
  }

  setModel(model: string): void {
    this.model = model;
    this.writeFile('model.json', model);
  }

  writeFile(name: string, text: string): void {
    this.write(() => writeFileAtomically(this.file(name), text));
  }

  flush(): Promise<void> {
    return this.writes;
  }

  private write(work: () => Promise<void>): void {
    this.writes = this.writes.then(work).catch((error: unknown) => this.handlers.onError(error));
  }
}
