import type { DevicePort } from '../audio-share.js';
import { QUANTUM_FRAMES, RING_FRAMES } from '../output-ring.js';
import { workletPoller } from '../output/worklet-binding.js';
import type { RingRenderer } from './ring-renderer.js';

/** The device's callback cannot wake this thread, so it polls this often. Windows cannot sleep so briefly, and spins. */
export const DEVICE_POLL_MS = process.platform === 'win32' ? 0 : 0.1;
const POLLS_AT_A_TIME = DEVICE_POLL_MS > 0 ? 1 : 10_000;

/**
 * The audio thread's side of an open device. With several ports, whichever asks first has a quantum rendered,
 * and the others take their channels of it from the ring.
 */
export class DevicePorts {
  private readonly polls: (() => void)[];
  private readonly nextFrames: Float64Array;
  private calls = 0;

  constructor(
    private readonly renderer: RingRenderer,
    private readonly ports: DevicePort[],
  ) {
    this.nextFrames = new Float64Array(ports.length).fill(renderer.frame);
    this.polls = ports.map((port, index) => workletPoller(port, (outputs) => this.fill(index, outputs)));
  }

  /** Whether every port has had all that was rendered. */
  get inStep(): boolean {
    const { frame } = this.renderer;
    for (let index = 0; index < this.ports.length; index++) if (this.nextFrames[index] < frame) return false;
    return true;
  }

  /** Between two periods: brings a port that joined late or missed one back in step with the others. */
  align(): void {
    this.nextFrames.fill(this.renderer.frame);
  }

  /** Answers the calls that are waiting, and says how many there were. */
  serve(): number {
    this.calls = 0;
    for (let round = 0; round < POLLS_AT_A_TIME && this.calls === 0; round++)
      for (let index = 0; index < this.polls.length; index++) this.polls[index]();
    return this.calls;
  }

  private fill(index: number, outputs: Float32Array[]): void {
    const frame = this.nextFrames[index];
    if (frame === this.renderer.frame) this.renderer.renderQuantum();
    const start = frame % RING_FRAMES;
    for (let channel = 0; channel < outputs.length; channel++) {
      const source = this.renderer.share.ring.channels[this.ports[index].firstChannel + channel];
      const output = outputs[channel];
      for (let i = 0; i < QUANTUM_FRAMES; i++) output[i] = source[start + i];
    }
    this.nextFrames[index] += QUANTUM_FRAMES;
    this.calls++;
  }
}
