import { OmbakError, messageOf } from '../../src/errors.js';
import { runJob, type Analysed, type Job } from './job.js';

export type WorkerReport = { fraction: number } | { analysed: Analysed } | { refusal: string };

const PROGRESS_INTERVAL_MS = 50;

const parentPid: number = process.ppid;

function report(message: WorkerReport): void {
  try {
    // An analysis blocks the event loop, so a closed channel goes unnoticed. Signal 0 checks that the parent still
    // exists.
    process.kill(parentPid, 0);
  } catch {
    process.exit();
  }
  process.send?.(message);
}

process.title = 'ombak analysis';
process.on('message', async (job: Job) => {
  let reportedAtMs = performance.now();
  const onProgress = (fraction: number): void => {
    if (fraction >= 1 || performance.now() - reportedAtMs < PROGRESS_INTERVAL_MS) return;
    reportedAtMs = performance.now();
    report({ fraction });
  };
  try {
    report({ analysed: await runJob(job, onProgress) });
  } catch (error) {
    report({ refusal: `${error instanceof OmbakError ? '' : 'the analysis crashed: '}${messageOf(error)}` });
  }
});
