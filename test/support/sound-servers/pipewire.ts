import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { EXTRAS } from '../needs.js';
import { daemons, recordFloats } from './daemon.js';

export const PIPEWIRE_PROGRAMS = ['pipewire', 'pipewire-pulse', 'wireplumber', 'pw-cat', 'pw-jack', 'pactl'];

const AUX = 'AUX0,AUX1,AUX2,AUX3';

const node = (name, mediaClass, positions, priority) => `{ factory = adapter, args = {
  factory.name = support.null-audio-sink, node.name = ${name}, node.description = ${name.toUpperCase()},
  media.class = ${mediaClass}, audio.position = [${positions}], priority.session = ${priority} } }`;

// The least quantum is the one that PipeWire sets itself when it knows that it is in a virtual machine.
const daemonConfig = (rate) => `
context.properties = { support.dbus = false, default.clock.rate = ${rate}, default.clock.min-quantum = 1024 }
context.objects = [
  ${node('main', 'Audio/Sink', 'FL,FR', 2000)}
  ${node('quad', 'Audio/Sink', AUX, 1000)}
  ${node('mic', 'Audio/Source/Virtual', 'FL,FR', 3000)}
]`;

// WirePlumber's own policy, but none of the parts that look for hardware.
const SESSION_CONFIG = `
context.properties = { wireplumber.script-engine = lua-scripting }
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert, support.* = support/libspa-support }
context.modules = [${['protocol-native', 'client-node', 'adapter', 'metadata', 'session-manager']
  .map((module) => `{ name = libpipewire-module-${module} }`)
  .join(' ')}]
wireplumber.components = [
  { name = libwireplumber-module-lua-scripting, type = module }
  { name = libwireplumber-module-metadata, type = module }
  { name = libwireplumber-module-default-nodes, type = module }
  { name = policy.lua, type = config/lua }
]`;

const alsaConfig = (folder) => `
pcm_type.pipewire { lib "${join(folder, 'libasound_module_pcm_pipewire.so')}" }
<${join(folder, '50-pipewire.conf')}>
<${join(folder, '99-pipewire-default.conf')}>`;

/**
 * A PipeWire of our own, with the null sinks `main` (the default) and `quad`, and the source `mic`. Without `withPulse`,
 * programs reach it only through its ALSA plug-in or its JACK library.
 */
export function pipeWireServer({ withPulse = true, rate = 44_100 } = {}) {
  const processes = daemons((folder) => ({
    PIPEWIRE_REMOTE: 'pipewire-0',
    PULSE_SERVER: `unix:${join(folder, 'pulse', 'native')}`,
    WIREPLUMBER_CONFIG_DIR: join(folder, 'session'),
  }));
  const { folder, env, launch, awaitOutput } = processes;
  function configure() {
    for (const [name, text] of Object.entries({
      'pipewire/pipewire.conf.d/test.conf': daemonConfig(rate),
      'session/wireplumber.conf': SESSION_CONFIG,
      '.asoundrc': alsaConfig(EXTRAS['pipewire-alsa']),
    })) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    const policy = join(folder, 'session', 'policy.lua.d');
    cpSync('/usr/share/wireplumber/policy.lua.d', policy, { recursive: true, dereference: true });
  }
  async function link(...flags) {
    for (const side of ['FL', 'FR'])
      await awaitOutput('pw-link', [...flags, `tone:output_${side}`, `mic:input_${side}`]);
  }
  return {
    ...processes,
    rate,
    quadRate: rate,
    async start() {
      configure();
      launch('pipewire');
      await awaitOutput('pw-cli', ['info', 0]);
      launch('wireplumber');
      await awaitOutput('pw-metadata', [], 'default.audio.source');
      if (!withPulse) return;
      launch('pipewire-pulse');
      await awaitOutput('pactl', ['info'], 'Default Sink: main');
    },
    /** Plays a tone into `mic`, until the function that this gives is called. */
    async feed() {
      const stop = launch('pw-cat', [
        '--playback',
        '--target',
        0,
        '-P',
        'node.name=tone',
        processes.toneFile(rate),
      ]);
      await link();
      return stop;
    },
    /** Has `mic` lose this much of what it is fed. */
    async interruptInput(ms) {
      await link('--disconnect');
      await sleep(ms);
      await link();
    },
    /** What `sink` plays over the next `seconds`. */
    record(sink, seconds) {
      const channelCount = sink === 'quad' ? 4 : 2;
      const format = ['--format', 'f32', '--rate', rate, '--channels', channelCount];
      const map = sink === 'quad' ? ['--channel-map', AUX] : [];
      const args = ['--record', '--target', sink, '-P', 'stream.capture.sink=true', ...format, ...map, '-'];
      return recordFloats('pw-cat', args, env, { sampleRate: rate, channelCount, seconds });
    },
  };
}
