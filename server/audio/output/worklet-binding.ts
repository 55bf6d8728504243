// node-web-audio-api's AudioWorklet, without its worker. That worker polls for the device's calls with setImmediate,
// which fills a core and collects garbage all the time, so our audio threads answer the native side themselves.
// All that depends on the package's internals is in this file, and package.json pins its version.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { DevicePort } from '../audio-share.js';
import { QUANTUM_FRAMES } from '../output-ring.js';

export interface NativeContext {
  workletId: number;
  sampleRate: number;
  currentTime: number;
  outputLatency: number;
  destination: { maxChannelCount: number; channelCount: number; channelInterpretation: string };
  close(): Promise<void>;
}

interface NativeNode {
  id: number;
  connect(destination: unknown, output: number, input: number): void;
}

interface ContextOptions {
  sinkId: string;
  sampleRate: number | null;
  latencyHint: number;
}

interface NativeBinding {
  AudioContext: new (options: ContextOptions) => NativeContext;
  AudioWorkletNode: new (context: NativeContext, name: string, options: object, params: []) => NativeNode;
  run_audio_worklet_global_scope(workletId: number, processors: object): void;
}

function binding(): NativeBinding {
  const require = createRequire(import.meta.url);
  return require(join(dirname(require.resolve('node-web-audio-api')), 'load-native.cjs')) as NativeBinding;
}

export function openContext(options: ContextOptions): NativeContext {
  return new (binding().AudioContext)(options);
}

/** From now on the device's callback waits for an answer to every quantum: see `workletPoller`. */
export function connectWorklet(context: NativeContext, channelCount: number): NativeNode {
  const { destination } = context;
  // One channel is heard from both loudspeakers; more go to an output each.
  if (channelCount > 2) {
    destination.channelCount = channelCount;
    destination.channelInterpretation = 'discrete';
  }
  const layout = { numberOfInputs: 0, numberOfOutputs: 1, outputChannelCount: Uint32Array.of(channelCount) };
  const options = { ...layout, parameterData: {}, processorOptions: {} };
  const node = new (binding().AudioWorkletNode)(context, 'ombak', options, []);
  node.connect(destination, 0, 0);
  return node;
}

const key = (name: string): symbol => Symbol.for(`node-web-audio-api:worklet-${name}`);

/** Returns a function that has `fill` answer the port's waiting call, if there is one. Any thread may poll. */
export function workletPoller(port: DevicePort, fill: (outputs: Float32Array[]) => void): () => void {
  Object.assign(globalThis, {
    renderQuantumSize: QUANTUM_FRAMES,
    [key('get-buffer')]: () => new Float32Array(QUANTUM_FRAMES),
    [key('recycle-buffer')]: () => undefined,
    [key('recycle-buffer-1')]: () => undefined,
    [key('mark-as-untransferable')]: (value: unknown) => value,
  });
  const processors = {
    [port.nodeId]: {
      [key('callable-process')]: true,
      [key('inputs')]: [],
      [key('outputs')]: [[]],
      [key('params')]: {},
      [key('params-cache')]: {},
      process(_inputs: unknown, outputs: Float32Array[][]): boolean {
        fill(outputs[0]);
        return true;
      },
    },
  };
  const run = binding().run_audio_worklet_global_scope;
  return () => run(port.workletId, processors);
}
