import { detailsOf } from '../audio/devices.js';
import { countOf } from '../terminal.js';
import type { Failure, InputFinding, OutputFinding, Trial } from './findings.js';

export function outputLine(output: OutputFinding | Failure): string {
  if ('failure' in output) return output.failure;
  const { device, sampleRate, periodFrames, hasPriority } = output;
  const priority = hasPriority ? 'real-time priority' : 'ordinary priority';
  return `${device.name} [${detailsOf(device)}], opened at ${sampleRate} Hz and ${periodFrames} frames, ${priority}`;
}

export function inputLine(input: InputFinding | Failure): string {
  if ('failure' in input) return input.failure;
  const { device, sampleRate, peaksDb, gaps, heardTone } = input;
  const heard =
    peaksDb.length === 0
      ? 'digital silence'
      : `peak ${peaksDb.map((db) => db.toFixed(0)).join(' and ')} dBFS, ${countOf(gaps, 'gap')}, ` +
        (heardTone ? 'heard the tone' : 'did not hear the tone');
  return `${device.name}, ${sampleRate} Hz: ${heard}`;
}

export function trialLine({ dropouts, seconds, periodFrames, oscillators, load }: Trial): string {
  const work = `${oscillators} oscillators and a load of ${Math.round(100 * load)} %`;
  return `${dropouts} in ${seconds} s at ${periodFrames} frames, with ${work}`;
}
