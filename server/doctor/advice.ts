import { digitalSilenceText } from '../audio/capture/capture-warnings.js';
import { setsOwnPeriod, type Findings, type OutputFinding } from './findings.js';

const CLIPPING_DB = -0.1;
/** Above this, ordinary changes in the music's density can overload the engine. */
const HIGH_LOAD = 0.7;

const PRIORITY_ON_LINUX =
  'Allow real-time priority: put "@audio - rtprio 95" in /etc/security/limits.d/audio.conf, ' +
  'run `sudo usermod -aG audio $USER`, and log in again. It is used only with two cores or more.';

function onDevice({ device, sampleRate, hasPriority }: OutputFinding, platform: NodeJS.Platform): string[] {
  const advice: string[] = [];
  if (device.muted) advice.push(`Unmute ${device.name} in the system's sound settings.`);
  if (device.sampleRate && device.sampleRate !== sampleRate)
    advice.push(
      `Leave out --rate: the device runs at ${device.sampleRate} Hz, so the sound is being resampled.`,
    );
  if (device.id.startsWith('bluez')) advice.push('Use a cable: Bluetooth delays every strike.');
  if (!hasPriority && platform === 'linux') advice.push(PRIORITY_ON_LINUX);
  return advice;
}

function onDropouts({ device }: OutputFinding, { trials, platform }: Findings): string[] {
  const [first, last] = [trials[0], trials[trials.length - 1]];
  const advice: string[] = [];
  if (first.load > HIGH_LOAD) advice.push('This computer is slow for a full ensemble: lower --voices.');
  if (first.dropouts === 0) return advice;
  if (last.dropouts === 0) return [...advice, `Use --buffer ${last.periodFrames}, which had no dropouts.`];
  const frames = 2 * first.periodFrames;
  if (setsOwnPeriod(device))
    advice.push(
      device.system === 'ASIO'
        ? `Set the buffer to ${frames} in the ASIO driver's own control panel.`
        : `Give JACK a longer period: \`jack_bufsize ${frames}\` now, or \`--period ${frames}\` when it starts.`,
    );
  else if (platform === 'win32') advice.push("Install your interface's ASIO driver, and use --backend asio.");
  return [...advice, 'Close other programs, plug the computer in, and turn its power saving off.'];
}

function onInput({ input, platform }: Findings): string[] {
  if ('failure' in input)
    return ['To capture, connect an input and choose it from `ombak devices` with --input.'];
  const { device, peaksDb, gaps } = input;
  if (device.muted) return [`Unmute ${device.name} in the system's sound settings.`];
  if (peaksDb.length === 0) return [`${digitalSilenceText(platform).replace(/^t/, 'T')}.`];
  const advice: string[] = [];
  if (Math.max(...peaksDb) > CLIPPING_DB) advice.push("Turn the input's gain down: it clips.");
  if (gaps > 0)
    advice.push('The input loses samples: raise --buffer, and use one device for input and output.');
  return advice;
}

/** What the user should change. Nothing, if all is well. */
export function advise(findings: Findings): string[] {
  const { output, platform } = findings;
  const onOutput =
    'failure' in output
      ? [
          'Connect an output or start its sound server, and choose it from `ombak devices --details` with --device.',
        ]
      : [...onDevice(output, platform), ...onDropouts(output, findings)];
  return [...onOutput, ...onInput(findings)];
}
