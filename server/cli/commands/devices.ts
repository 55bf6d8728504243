import type { Command } from 'commander';
import { listDevices, type Device } from '../../audio/devices.js';
import { say } from '../../terminal.js';

function show(heading: string, devices: Device[]): void {
  say(devices.length > 0 ? `${heading}:` : `${heading}: none`);
  devices.forEach(({ name }, index) => say(`${String(index + 1).padStart(3)}  ${name}`));
}

export function define(command: Command): void {
  command.option('--json', 'print the names as JSON').action(async ({ json }: { json?: boolean }) => {
    const { outputs, inputs } = await listDevices();
    const names = (devices: Device[]): string[] => devices.map(({ name }) => name);
    if (json) return say(JSON.stringify({ outputs: names(outputs), inputs: names(inputs) }));
    show('outputs (serve --device)', outputs);
    show('inputs (serve --input)', inputs);
    if (outputs.length === 0) say('With no output, `ombak serve --record OUT.wav` plays into a file.');
  });
}
