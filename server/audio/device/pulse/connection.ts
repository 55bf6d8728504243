import { callback, type Pointer } from '../../native.js';
import { TURN_TIMEOUT_MS } from '../driver.js';
import {
  CONTEXT_NO_AUTOSPAWN,
  ContextState,
  OPERATION_RUNNING,
  loadPulse,
  readDeviceInfo,
  readServerInfo,
  type DeviceInfo,
  type Pulse,
  type ServerInfo,
} from './library.js';

const ANSWER_TIMEOUT_MS = 5000;

type Query = Pulse['pa_context_get_server_info'];

/** A connection to the server. Its main loop runs on this thread, and only when told to. */
export class PulseConnection {
  readonly context: Pointer;
  private readonly loop: Pointer;

  /** Nothing if the library is not installed or no server answers. */
  static open(): PulseConnection | undefined {
    const pulse = loadPulse();
    try {
      return pulse && new PulseConnection(pulse);
    } catch {
      return undefined;
    }
  }

  private constructor(readonly pulse: Pulse) {
    this.loop = pulse.pa_mainloop_new() as Pointer;
    this.context = pulse.pa_context_new(pulse.pa_mainloop_get_api(this.loop), 'Ombak') as Pointer;
    this.check(pulse.pa_context_connect(this.context, null, CONTEXT_NO_AUTOSPAWN, null));
    this.runUntil(() => pulse.pa_context_get_state(this.context) === ContextState.ready);
  }

  /** Sends what is waiting and takes in what has come, waiting at most this long for it. */
  run(timeoutMs: number): void {
    const { pulse, loop } = this;
    this.check(pulse.pa_mainloop_prepare(loop, 1000 * timeoutMs));
    this.check(pulse.pa_mainloop_poll(loop));
    this.check(pulse.pa_mainloop_dispatch(loop));
    if (pulse.pa_context_get_state(this.context) >= ContextState.failed) throw this.error();
  }

  runUntil(condition: () => boolean): void {
    const deadlineMs = performance.now() + ANSWER_TIMEOUT_MS;
    while (!condition()) {
      if (performance.now() > deadlineMs) throw new Error('its server does not answer');
      this.run(TURN_TIMEOUT_MS);
    }
  }

  check(result: number): void {
    if (result < 0) throw this.error();
  }

  error(): Error {
    return new Error(this.pulse.pa_strerror(this.pulse.pa_context_errno(this.context))?.toLowerCase());
  }

  server(): ServerInfo {
    return this.ask(this.pulse.pa_context_get_server_info, readServerInfo)[0];
  }

  sinks(): DeviceInfo[] {
    return this.ask(this.pulse.pa_context_get_sink_info_list, readDeviceInfo);
  }

  sources(): DeviceInfo[] {
    return this.ask(this.pulse.pa_context_get_source_info_list, readDeviceInfo);
  }

  close(): void {
    this.pulse.pa_context_disconnect(this.context);
  }

  private ask<T>(query: Query, read: (info: Pointer) => T): T[] {
    const answers: T[] = [];
    // A list ends with a call that has no info.
    const onInfo = callback(
      ['void', 'void *', 'void *'],
      (_, info) => void (info && answers.push(read(info))),
    );
    const operation = query(this.context, onInfo, null);
    if (!operation) throw this.error();
    this.runUntil(() => this.pulse.pa_operation_get_state(operation) !== OPERATION_RUNNING);
    this.pulse.pa_operation_unref(operation);
    return answers;
  }
}
