import { closeSync, fdatasync, ftruncateSync, openSync, writeSync } from 'node:fs';
import { promisify } from 'node:util';
import { BsmError } from '@bsm/core';
import { accessError, systemCode } from './access';

const SYNC_INTERVAL_MS = 1000;

/**
 * Hands each piece to the system at once, so that it outlives the process even if the event loop never turns
 * again. The slow part, forcing it to the disk against a power cut, runs in the background.
 */
export class GrowingFile {
  private readonly descriptor: number;
  private size = 0;
  private syncedAt = performance.now();
  private syncing: Promise<void> | undefined;
  private closing: Promise<void> | undefined;
  private failure: BsmError | undefined;

  constructor(
    private readonly path: string,
    overwrite: boolean,
  ) {
    try {
      this.descriptor = openSync(path, overwrite ? 'w' : 'wx');
    } catch (cause) {
      throw accessError('write', path, cause);
    }
  }

  append(bytes: Uint8Array): void {
    if (this.closing)
      throw new BsmError('file-access', `${this.path} is closed; write to it before closing it.`);
    if (this.failure) throw this.failure;
    try {
      for (let written = 0; written < bytes.length;) written += writeSync(this.descriptor, bytes, written);
    } catch (cause) {
      this.failure = accessError('write', this.path, cause);
      this.dropUnfinishedPiece();
      throw this.failure;
    }
    this.size += bytes.length;
    if (performance.now() - this.syncedAt > SYNC_INTERVAL_MS) {
      this.syncing ??= this.sync().then(() => (this.syncing = undefined));
    }
  }

  private dropUnfinishedPiece(): void {
    try {
      ftruncateSync(this.descriptor, this.size);
    } catch {
      // Readers cope with a file that ends within a piece.
    }
  }

  private async sync(): Promise<void> {
    this.syncedAt = performance.now();
    try {
      await promisify(fdatasync)(this.descriptor);
    } catch (cause) {
      // Pipes and devices have nothing to force.
      if (systemCode(cause) !== 'EINVAL') this.failure ??= accessError('write', this.path, cause);
    }
  }

  /** Rejects if anything could not be written. */
  close(): Promise<void> {
    return (this.closing ??= this.finish());
  }

  private async finish(): Promise<void> {
    await this.syncing;
    await this.sync();
    closeSync(this.descriptor);
    if (this.failure) throw this.failure;
  }
}
