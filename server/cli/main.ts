#!/usr/bin/env node
import { Command } from 'commander';
import { OmbakError } from '../../src/errors.js';
import { PACKAGE_VERSION } from '../../src/io/package-version.js';
import { warn } from '../terminal.js';

/** Each is `commands/NAME.ts`, loaded only when it is run, so that `ombak send` answers at once. */
const SUMMARIES: Record<string, string> = {
  demo: 'start the server with a synthetic gamelan and play a phrase',
  serve: 'play sounds on the audio device, controlled over OSC',
  send: 'send one OSC message to a server and print its answer',
  analyze: 'analyse recordings into .ombak sounds',
  info: "show a sound's pitch and tracks",
  kits: 'show the instruments, keys and takes in folders, or write them as SFZ',
  render: 'render a sound or a score to a WAV file',
  gather: 'copy presets with all their sounds into one folder, for another machine',
  devices: 'list the audio devices',
  doctor: 'play a tone, check the input, count dropouts and say what to change',
  plot: "draw a sound's modes, Hilbert spectrum or masking threshold as SVG",
  export: "write a sound's tracks as SDIF, CSV or one WAV for each mode",
  filter: 'attenuate or delay one band of a recording with Morlet wavelets',
  compare: 'measure the error between two recordings in auditory bands',
  patches: 'show or copy the Max, Pd and TouchOSC patches',
};

interface CommandModule {
  /** Adds the arguments, options and action. */
  define(command: Command): void;
}

const program: Command = new Command('ombak').version(PACKAGE_VERSION).enablePositionalOptions();
const chosen: string | undefined = process.argv[process.argv[2] === 'help' ? 3 : 2];

// A reader that leaves early, such as `head`, must not stop the music.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  for (const [name, summary] of Object.entries(SUMMARIES)) {
    const command = program.command(name).description(summary);
    if (name === chosen) ((await import(`./commands/${name}.js`)) as CommandModule).define(command);
  }
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof OmbakError)) throw error;
  warn(error.message);
  process.exitCode = 1;
}
