import { getPriority } from 'node:os';
import { afterEach, describe, expect, it } from 'vitest';
import { withProgressBar } from '../../server/bank/progress-bar.js';
import { WorkerPool } from '../../server/bank/worker-pool.js';
import { MAX_SAMPLES } from '../../src/audio-file/recording.js';
import { decodeSound } from '../../src/sound/file/file.js';
import { strikeWav } from './support.js';

let pool;
afterEach(() => pool?.close());

const outcomeOf = (bytes, sampleCount = 1, onProgress = undefined) =>
  pool.run({ input: { bytes }, analysis: {}, sampleCount }, onProgress).then(
    ({ encoded }) => Math.round(decodeSound(encoded).pitchHz),
    (error) => error.message,
  );

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

describe('analysis workers', () => {
  it('report a crash, and the recordings behind it are still analysed', async () => {
    pool = new WorkerPool(1);
    const outcomes = [strikeWav(200), undefined, strikeWav(300)].map((bytes) => outcomeOf(bytes));
    process.kill(pool.processIds[0], 'SIGKILL');
    const crashed = expect.stringContaining('the analysis crashed: ');
    expect(await Promise.all(outcomes)).toEqual([crashed, crashed, 300]);
  });

  it('run side by side, but long recordings take turns while a strike gets past; closing stops them', async () => {
    pool = new WorkerPool(3);
    const started = [];
    const outcomes = Object.entries({ long: MAX_SAMPLES, longer: MAX_SAMPLES, strike: 500_000 }).map(
      ([name, sampleCount]) => outcomeOf(strikeWav(), sampleCount, () => started.push(name)),
    );
    expect(started).toEqual(['long', 'strike']);
    pool.close();
    expect(await Promise.all(outcomes)).toEqual(Array(3).fill('the analysis was stopped'));
  });

  it('give way to the music, and end when there is nothing to do', async () => {
    pool = new WorkerPool(1);
    await outcomeOf(strikeWav());
    const [pid] = pool.processIds;
    expect(getPriority(pid)).toBeGreaterThanOrEqual(10);
    await expect.poll(() => isRunning(pid), { timeout: 60_000 }).toBe(false);
  });
});

describe('the progress bar', () => {
  async function shownOn(screen) {
    const written = [];
    const progress = { name: 'gong\x1b[2J ageng, struck softly', totalCount: 2 };
    await withProgressBar(
      async (show) => {
        show({ ...progress, fraction: 0.25, doneCount: 0, finished: false });
        show({ ...progress, fraction: 0.5, doneCount: 1, finished: true });
      },
      { ...screen, write: (text) => written.push(text) },
    );
    return written;
  }

  it('redraws one line that fits the terminal, and clears it', async () => {
    process.env.TERM = 'xterm';
    expect(await shownOn({ isTTY: true, columns: 60 })).toEqual([
      '\r\x1b[Kanalysing [######------------------]  25% 0/2 gong\\u',
      '\r\x1b[Kanalysing [############------------]  50% 1/2 gong\\u',
      '\r\x1b[K',
    ]);
  });

  it('is a plain line for each recording in a log', async () => {
    expect(await shownOn({})).toEqual(['analysing 1/2 gong\\u001b[2J ageng, struck softly\n']);
  });
});
