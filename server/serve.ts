import { lookup } from 'node:dns/promises';
import { resolve } from 'node:path';
import { OmbakError } from '../src/errors.js';
import { refuseToOverwrite } from '../src/io/overwrite-guard.js';
import type { AudioOptions } from './audio/audio-options.js';
import { startAudio, type LiveAudio } from './audio/live-audio.js';
import { SoundBank } from './bank/bank.js';
import type { AnalysisSettings } from './bank/job.js';
import { Dispatcher, type DispatcherOptions } from './control/dispatch/dispatcher.js';
import { startTelemetry } from './control/feedback/telemetry.js';
import { Folders } from './control/folders.js';
import { startFromPreset } from './control/handlers/presets.js';
import { recordingMessage } from './control/handlers/recording.js';
import { accessFor } from './osc/access.js';
import { DEFAULT_PORT } from './osc/limits.js';
import { listen } from './osc/listen.js';
import type { Listener } from './osc/peer.js';
import { startWeb } from './web/server.js';

export interface ServeOptions extends Pick<DispatcherOptions, 'onNotice' | 'onMessage' | 'onError'> {
  /** Files and folders to load. */
  paths?: string[];
  audio?: AudioOptions;
  analysis?: AnalysisSettings;
  host?: string;
  /** 0 picks a free pair. */
  port?: number;
  /** Addresses and networks that get in; all if there are none. */
  allow?: string[];
  /** Folders that messages may load from, besides `paths`. */
  loadFolders?: string[];
  presetFolder?: string;
  recordFolder?: string;
  /** A preset's name or file to start from. */
  preset?: string;
  /** A WAV file to record to from the start. */
  record?: string;
  /** Runs when `paths` are loaded, before the preset and the recording. */
  prepare?(server: RunningServer): Promise<void> | void;
  /** Closes the server, also while it starts. */
  signal?: AbortSignal;
}

export interface RunningServer {
  /** The IP address that it listens on. */
  host: string;
  port: number;
  dispatcher: Dispatcher;
  bank: SoundBank;
  audio: LiveAudio;
  /** Fades out, and completes the recording and the presets being saved. */
  close(): Promise<void>;
}

/** Starts the audio, opens the ports and loads the sounds. */
export async function serve(options: ServeOptions = {}): Promise<RunningServer> {
  const allows = accessFor(options.allow ?? []);
  const host = await addressOf(options.host ?? 'localhost');
  const server = await createServer(host, options);
  options.signal?.addEventListener('abort', () => void server.close());
  try {
    options.signal?.throwIfAborted();
    await server.listen(options.port ?? DEFAULT_PORT, allows);
    await loadInitialState(server, options);
    options.signal?.throwIfAborted();
    return server;
  } catch (error) {
    await server.close();
    throw error;
  }
}

async function addressOf(host: string): Promise<string> {
  if (host === 'localhost') return '127.0.0.1';
  if (host === '::') return '0.0.0.0';
  const found = host === '' ? undefined : await lookup(host).catch(() => undefined);
  if (!found) throw new OmbakError(`--host "${host}" is neither an address nor a known name`);
  return found.address;
}

async function createServer(host: string, options: ServeOptions): Promise<Server> {
  const { paths = [], loadFolders = [], onNotice, onMessage, onError } = options;
  const folders = new Folders({
    readable: [...paths, ...loadFolders],
    presets: options.presetFolder,
    recordings: options.recordFolder,
  });
  let dispatcher: Dispatcher | undefined = undefined;
  const audio = await startAudio({
    ...(options.audio ?? { backend: 'auto' }),
    onNotice: (text) => (dispatcher ? dispatcher.state.notice(text) : onNotice?.(text)),
    onRecordingStopped: () => dispatcher?.state.publish(recordingMessage(dispatcher.state)),
  });
  const bank = new SoundBank({ analysis: options.analysis });
  dispatcher = new Dispatcher({
    engine: audio.engine,
    live: audio,
    bank,
    folders,
    onNotice,
    onMessage,
    onError,
  });
  return new Server(host, dispatcher, bank, audio);
}

async function loadInitialState(
  server: RunningServer,
  { paths = [], prepare, preset, record, signal }: ServeOptions,
): Promise<void> {
  const { state } = server.dispatcher;
  for (const path of paths) await state.loader.loadNamed({ path: resolve(path) }, signal);
  await prepare?.(server);
  if (preset !== undefined) await startFromPreset(state, preset);
  if (record === undefined) return;
  refuseToOverwrite(
    record,
    server.bank.names().flatMap((name) => server.bank.sourcePath(name) ?? []),
  );
  signal?.throwIfAborted();
  await server.audio.startRecording(resolve(record));
}

class Server implements RunningServer {
  port = 0;
  private readonly stopTelemetry: () => void;
  private listening?: Promise<Listener>;
  private closed?: Promise<void>;

  constructor(
    readonly host: string,
    readonly dispatcher: Dispatcher,
    readonly bank: SoundBank,
    readonly audio: LiveAudio,
  ) {
    this.stopTelemetry = startTelemetry(dispatcher.state);
  }

  async listen(port: number, allows: (address: string) => boolean): Promise<void> {
    const { dispatcher, bank } = this;
    this.listening = listen(
      this.host,
      port,
      { connect: (peer) => dispatcher.connect(peer), allows },
      (host, oscPort) => startWeb({ host, port: oscPort + 1, oscPort, dispatcher, bank, allows }),
    );
    this.port = (await this.listening).port;
  }

  close(): Promise<void> {
    return (this.closed ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    const { scheduler, broadcaster, tasks } = this.dispatcher.state;
    this.stopTelemetry();
    await (await this.listening?.catch(() => undefined))?.close();
    scheduler.clear();
    broadcaster.stop();
    await tasks.written();
    await Promise.all([this.audio.close(), this.bank.close()]);
  }
}
