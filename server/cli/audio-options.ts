import { Option, type Command, type OptionValues } from 'commander';
import { MAX_CHANNELS, MAX_VOICES } from '../../src/engine/layout.js';
import { BACKENDS, DEFAULT_BUFFER_FRAMES, type AudioOptions } from '../audio/audio-options.js';
import { numberIn } from './options.js';

export function defineAudioOptions(command: Command): void {
  const backend = new Option('--backend <name>', 'where the sound goes; null is a silent clock');
  command
    .addOption(backend.choices(BACKENDS).default('auto'))
    .option('--device <name>', 'output device: its number or a part of its name in `ombak devices`')
    .option('--input [name]', 'input device for /capture, kept open so that a capture starts at once')
    .option('--rate <hz>', "sample rate (default: the device's own)", numberIn(8000, 192_000, true))
    .option(
      '--buffer <frames>',
      `frames in a period (default: ${DEFAULT_BUFFER_FRAMES})`,
      numberIn(32, 8192, true),
    )
    .option('--channels <count>', 'output channels (default: 2)', numberIn(1, MAX_CHANNELS, true))
    .option('--voices <count>', 'voices that can ring at once (default: 256)', numberIn(1, MAX_VOICES, true));
}

export function audioOptionsFrom(flags: OptionValues): AudioOptions {
  return {
    backend: flags.backend ?? 'auto',
    device: flags.device,
    inputDevice: typeof flags.input === 'string' ? flags.input : undefined,
    keepInputOpen: flags.input !== undefined,
    sampleRate: flags.rate,
    bufferFrames: flags.buffer,
    channelCount: flags.channels,
    voices: flags.voices,
  };
}
