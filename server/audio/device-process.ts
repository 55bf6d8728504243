import { fork, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { packagePath } from '../../src/io/package-path.js';
import type { Backend } from './audio-options.js';
import { Caller, type Answer } from './calls.js';
import { SPEAKER_FAILURE, type Devices } from './devices.js';
import { QUIET_HEAP_FLAGS } from './garbage.js';
import { PERIOD_FD, type DeviceMethods } from './stream.js';

const ANSWER_TIMEOUT_MS = 20_000;
/** A JACK client that just disappears can hold up all the others, so the process first has this long to leave. */
const EXIT_TIMEOUT_MS = 2000;

/**
 * A process that runs one audio driver. Drivers print warnings straight to standard error, and once their device has
 * gone some hang, spin or leak. None of that reaches the server, which ends the process and starts another.
 */
export class DeviceProcess extends Caller<DeviceMethods> {
  readonly ended: Promise<void>;
  readonly periods: Socket;
  private readonly child: ChildProcess;

  constructor(backend: Backend) {
    const log = process.env.OMBAK_AUDIO_LOG ? 2 : 'ignore';
    const child = fork(packagePath('dist/server/audio/device/main.js'), {
      stdio: ['ignore', log, log, 'pipe', 'ipc'],
      execArgv: QUIET_HEAP_FLAGS,
    });
    super((call) => child.send(call, () => undefined));
    this.child = child.on('message', (answer: Answer) => this.receive(answer));
    // The end of the process is reported, and a broken pipe says no more than that.
    this.periods = (child.stdio[PERIOD_FD] as Socket).on('error', () => undefined);
    this.ended = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(`the audio driver cannot be started: ${error.message}`));
      child.on('exit', () =>
        resolve(backend === 'speaker' ? SPEAKER_FAILURE : 'the audio driver has crashed'),
      );
    }).then((failure) => this.fail(failure));
  }

  /** The answer to a call; but a driver that fails, or hangs, is ended. */
  async expect<T>(answer: Promise<T>): Promise<T> {
    const timer = setTimeout(() => this.fail('the audio driver does not answer'), ANSWER_TIMEOUT_MS);
    try {
      return await answer;
    } catch (error) {
      await this.end();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  async end(): Promise<void> {
    this.fail('the audio device was closed');
    this.periods.destroy();
    if (this.child.connected) this.child.disconnect();
    const timer = setTimeout(() => this.child.kill('SIGKILL'), EXIT_TIMEOUT_MS);
    await this.ended;
    clearTimeout(timer);
  }
}

export async function listDevices(backend: Backend = 'device'): Promise<Devices> {
  const driver = new DeviceProcess(backend);
  const devices = await driver.expect(driver.call('list', backend));
  await driver.end();
  return devices;
}
