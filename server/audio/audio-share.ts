import { MAX_CHANNELS } from '../../src/engine/layout.js';
import { createRing, type OutputRing } from './output-ring.js';

/** Slots of `AudioShare.flags`, read and written with Atomics. */
export const Flag = {
  /** The index, 0 or 1, of the audio thread that renders. */
  activeThread: 0,
  /** 1 while the other thread has an empty heap and waits for its turn. */
  standbyReady: 1,
  stop: 2,
  /** What asks for audio: an `OutputKind`. */
  outputKind: 3,
  /** Goes up whenever `outputKind` or `ports` has changed. */
  outputRevision: 4,
  /** 1 while nothing asks for audio, so that the silent clock runs. */
  selfClocked: 5,
  periodFrames: 6,
  dropouts: 7,
  renderFaults: 8,
  /** How late a period can be before the output runs dry. */
  slackFrames: 9,
} as const;

export const OutputKind = { none: 0, device: 1, speaker: 2 } as const;

/** Slots of `AudioShare.gauges`. Each has one writer at a time. */
export const Gauge = {
  /** The monotonic time at which frame 0 would have been rendered, had the audio clock kept its nominal rate. */
  originMs: 0,
  /** Rendering time over playing time, smoothed. */
  load: 1,
  fadeStartFrame: 2,
  /** How far the speaker back end wants the ring filled. */
  wantedFrame: 3,
  /** The monotonic time at which the output last asked for audio. */
  lastRequestMs: 4,
} as const;

/** Rendering times are counted in steps of 10 µs, up to 40 ms. */
export const BLOCK_TIME_STEP_MS = 0.01;
const BLOCK_TIME_STEPS = 4000;

/** One worklet node of an open device, which plays some of our channels. */
export interface DevicePort {
  workletId: number;
  nodeId: number;
  firstChannel: number;
}

/** The memory that the main thread, the audio threads and the recorder have in common. */
export interface AudioShare {
  sampleRate: number;
  ring: OutputRing;
  flags: Int32Array;
  gauges: Float64Array;
  /** How many periods took each time to render. */
  blockTimes: Uint32Array;
  /** The number of ports, then three numbers for each. */
  ports: Int32Array;
}

export function createShare(sampleRate: number, channelCount: number, periodFrames: number): AudioShare {
  const share: AudioShare = {
    sampleRate,
    ring: createRing(channelCount),
    flags: new Int32Array(new SharedArrayBuffer(4 * Object.keys(Flag).length)),
    gauges: new Float64Array(new SharedArrayBuffer(8 * Object.keys(Gauge).length)),
    blockTimes: new Uint32Array(new SharedArrayBuffer(4 * BLOCK_TIME_STEPS)),
    ports: new Int32Array(new SharedArrayBuffer(4 * (1 + 3 * MAX_CHANNELS))),
  };
  share.flags[Flag.periodFrames] = share.flags[Flag.slackFrames] = periodFrames;
  share.flags[Flag.selfClocked] = 1;
  share.gauges[Gauge.fadeStartFrame] = Infinity;
  return share;
}

/** Passes the rendering from the audio thread of this index to the other. */
export function handOver({ flags }: AudioShare, threadIndex: number): void {
  Atomics.store(flags, Flag.standbyReady, 0);
  Atomics.store(flags, Flag.activeThread, 1 - threadIndex);
  Atomics.notify(flags, Flag.activeThread);
}

/** Tells the audio threads which output to render for from now on. */
export function setOutput(share: AudioShare, outputKind: number, ports: DevicePort[] = []): void {
  share.ports.set(
    ports.flatMap((port) => [port.workletId, port.nodeId, port.firstChannel]),
    1,
  );
  Atomics.store(share.ports, 0, ports.length);
  Atomics.store(share.flags, Flag.outputKind, outputKind);
  Atomics.add(share.flags, Flag.outputRevision, 1);
  Atomics.notify(share.flags, Flag.outputRevision);
}

export function readPorts({ ports }: AudioShare): DevicePort[] {
  return Array.from({ length: Atomics.load(ports, 0) }, (_, index) => {
    const [workletId, nodeId, firstChannel] = ports.subarray(1 + 3 * index);
    return { workletId, nodeId, firstChannel };
  });
}
