import type { Command } from 'commander';
import type { Backend } from '../../audio/audio-options.js';
import { listDevices } from '../../audio/device-process.js';
import { detailsOf, type Device } from '../../audio/devices.js';
import { say } from '../../terminal.js';
import { backendOption } from '../audio-options.js';

interface Flags {
  backend: Backend;
  json?: boolean;
  details?: boolean;
}

function show(heading: string, devices: Device[], withDetails: boolean = false): void {
  say(devices.length > 0 ? `${heading}:` : `${heading}: none`);
  devices.forEach((device, index) => {
    say(`${String(index + 1).padStart(3)}  ${device.name}`);
    if (withDetails) say(`     ${detailsOf(device)}`);
  });
}

export function define(command: Command): void {
  command
    .addOption(backendOption('whose devices to list'))
    .option('--details', "add each device's system, rate and channels")
    .option('--json', 'print the names as JSON')
    .action(async ({ backend, json, details }: Flags) => {
      const { outputs, inputs } = await listDevices(backend);
      const entries = (devices: Device[]): unknown[] => (details ? devices : devices.map(({ name }) => name));
      if (json) return say(JSON.stringify({ outputs: entries(outputs), inputs: entries(inputs) }));
      show('outputs (serve --device)', outputs, details);
      show('inputs (serve --input)', inputs, details);
      if (outputs.length === 0) say('With no output, `ombak serve --record OUT.wav` plays into a file.');
    });
}
