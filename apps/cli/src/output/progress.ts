import { SingleBar } from 'cli-progress';

/** Runs `work` under a progress bar on standard error, if that is a terminal. Progress is a share from 0 to 1. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: (share: number) => void) => Promise<Result>,
): Promise<Result> {
  const steps = 1000;
  const bar = new SingleBar({
    format: `${label} [{bar}] {percentage}%`,
    clearOnComplete: true,
    linewrap: true,
  });
  bar.start(steps, 0);
  try {
    return await work((share) => bar.update(Math.round(share * steps)));
  } finally {
    bar.stop();
  }
}
