import { statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { RING_FRAMES, appendQuantum, createRing, framesWritten } from '../../server/audio/ring.js';
import { RingCopier } from '../../server/audio/record/ring-copier.js';
import { WavStream } from '../../server/audio/record/wav-stream.js';
import { readAudio } from '../../src/audio-file/read.js';
import { run, scratchFolder } from '../support/cli.js';
import { lacks } from '../support/needs.js';

describe('a recording', () => {
  it('opens before it is closed', async () => {
    const path = join(scratchFolder(), 'open.wav');
    const stream = new WavStream(path, 44_100, 2);
    const channels = [Float32Array.of(0.5, 0.25), Float32Array.of(-1, 1)];
    stream.append(channels);
    expect(await readAudio(path)).toEqual({ sampleRate: 44_100, channels, warnings: [] });
    stream.close();
  });

  it('stays in time when the disk stalls for longer than the ring holds', async () => {
    const path = join(scratchFolder(), 'stalled.wav');
    const ring = createRing(1);
    const stream = new WavStream(path, 48_000, 1);
    const sampleAt = (frame) => (frame + 1) / 2 ** 20;
    for (let frame = 0; frame < 1.5 * RING_FRAMES; frame += 128)
      appendQuantum(ring, [Float32Array.from({ length: 128 }, (_, i) => sampleAt(frame + i))]);
    const lost = new RingCopier(ring, stream, 0).copyUpTo(framesWritten(ring));
    stream.close();
    const [samples] = (await readAudio(path)).channels;
    expect(samples.length).toBe(1.5 * RING_FRAMES);
    expect(lost).toBeLessThan(0.7 * RING_FRAMES);
    expect(samples.every((sample, frame) => sample === (frame < lost ? 0 : sampleAt(frame)))).toBe(true);
  });
});

describe.skipIf(lacks('ffprobe', 'ffmpeg'))('a recording past 4 GB', () => {
  it('has its length and its last notes, as FFmpeg reads it', async () => {
    const path = join(scratchFolder(), 'long.wav');
    const stream = new WavStream(path, 48_000, 2);
    // Silence is a hole in the file, so four hours take no room.
    stream.appendSilence(4 * 3600 * 48_000);
    stream.append([new Float32Array(48_000).fill(0.5), new Float32Array(48_000).fill(-0.25)]);
    stream.close();
    expect(statSync(path).size).toBeGreaterThan(2 ** 32);
    const probe = await run('ffprobe', ['-show_entries', 'stream=duration_ts', '-of', 'csv=p=0', path]);
    expect(Number(probe.stdout)).toBe((4 * 3600 + 1) * 48_000);
    const tail = join(scratchFolder(), 'tail.wav');
    await run('ffmpeg', ['-ss', 4 * 3600 + 0.5, '-i', path, '-c:a', 'pcm_f32le', tail]);
    const { channels } = await readAudio(tail);
    expect(channels).toEqual([new Float32Array(24_000).fill(0.5), new Float32Array(24_000).fill(-0.25)]);
  });
});
