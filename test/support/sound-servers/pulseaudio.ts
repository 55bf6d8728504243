import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { daemons, recordFloats } from './daemon.js';

export const PULSEAUDIO_PROGRAMS = ['pulseaudio', 'pactl', 'parec', 'paplay'];

const AUX = 'aux0,aux1,aux2,aux3';

/**
 * A PulseAudio of our own. Its null sinks are `main`, the default, and `quad`, which has four channels and a rate of
 * its own. `mic` is the default source, and hears what is played into a third sink.
 */
export function pulseAudioServer({ rate = 48_000, quadRate = 96_000 } = {}) {
  const processes = daemons((folder) => ({ PULSE_SERVER: `unix:${join(folder, 'native')}` }));
  // An idle null sink would otherwise sleep for two seconds, and rewrite what its monitor has already heard.
  const sink = (name, settings) =>
    `module-null-sink sink_name=${name} sink_properties=device.description=${name.toUpperCase()} ` +
    `format=float32le norewinds=1 ${settings}`;
  const modules = [
    sink('main', `rate=${rate}`),
    sink('quad', `rate=${quadRate} channels=4 channel_map=${AUX}`),
    sink('room', `rate=${rate}`),
    'module-remap-source master=room.monitor source_name=mic source_properties=device.description=MIC',
    `module-native-protocol-unix auth-anonymous=1 socket=${join(processes.folder, 'native')}`,
  ];
  return {
    ...processes,
    rate,
    quadRate,
    async start() {
      const flags = ['-n', '--daemonize=no', '--exit-idle-time=-1', '--use-pid-file=no', '--realtime=yes'];
      processes.launch('pulseaudio', [...flags, ...modules.flatMap((module) => ['-L', module])]);
      await processes.awaitOutput('pactl', ['info'], 'mic');
    },
    /** Plays a tone into `mic`, until the function that this gives is called. */
    feed: async () =>
      processes.launch('paplay', ['-d', 'room', '--latency-msec=500', processes.toneFile(rate)]),
    /** Has `mic` lose this much of what it is fed. */
    async interruptInput(ms) {
      await processes.awaitOutput('pactl', ['suspend-source', 'mic', 1]);
      await sleep(ms);
      await processes.awaitOutput('pactl', ['suspend-source', 'mic', 0]);
    },
    /** What `sink` plays over the next `seconds`. */
    record(sink, seconds) {
      const [sampleRate, channelCount] = sink === 'quad' ? [quadRate, 4] : [rate, 2];
      const format = ['--format=float32le', `--rate=${sampleRate}`, `--channels=${channelCount}`];
      const map = sink === 'quad' ? [`--channel-map=${AUX}`] : [];
      const args = ['-d', `${sink}.monitor`, '--latency-msec=100', ...format, ...map];
      return recordFloats('parec', args, processes.env, { sampleRate, channelCount, seconds });
    },
  };
}
