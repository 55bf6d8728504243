import { Worker } from 'node:worker_threads';
import { packagePath } from '../../../src/io/package-path.js';
import { DEFAULT_SAMPLE_RATE } from '../audio-options.js';
import { OutputKind, setOutput, type AudioShare } from '../audio-share.js';
import { checkSpeaker } from '../devices.js';
import type { Output, OutputRequest } from './output.js';

export interface SpeakerData {
  share: AudioShare;
  device?: string;
  periodFrames: number;
}

/** The most that the package writes at a time. */
const PERIOD_FRAMES = 1024;
/** It takes audio in bursts, into a buffer of half a second. */
const SLACK_SECONDS = 0.4;

/** The `speaker` package, fed from a thread of its own. */
export async function openSpeakerOutput(request: OutputRequest, signal?: AbortSignal): Promise<Output> {
  const { device, sampleRate = DEFAULT_SAMPLE_RATE } = request;
  await checkSpeaker(device, signal);
  let worker: Worker | undefined;
  let ended: Promise<unknown> | undefined;
  return {
    backend: 'speaker',
    name: device ? `speaker on ${device}` : 'speaker',
    sampleRate,
    periodFrames: PERIOD_FRAMES,
    slackFrames: SLACK_SECONDS * sampleRate,
    async start(share) {
      const workerData: SpeakerData = { share, device, periodFrames: PERIOD_FRAMES };
      const entry = packagePath('dist/server/audio/output/speaker-worker.js');
      const started = (worker = new Worker(entry, { workerData, execArgv: [] }));
      // A failure shows as an output that asks for nothing more.
      ended = new Promise((resolve) => started.on('error', resolve).on('exit', resolve));
      setOutput(share, OutputKind.speaker);
    },
    async close(responsive) {
      worker?.postMessage('close');
      if (responsive) await ended;
      else worker?.unref();
    },
    reopen: (signal) => openSpeakerOutput(request, signal),
  };
}
