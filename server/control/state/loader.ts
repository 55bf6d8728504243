import { METHODS, type Method } from '../../../src/analysis/analyze.js';
import { OmbakError } from '../../../src/errors.js';
import type { LoadOptions, LoadResult } from '../../bank/bank.js';
import { checkedName } from '../../bank/names.js';
import { withProgressBar } from '../../bank/progress-bar.js';
import type { Atom, Message } from '../../osc/message.js';
import { quoted, readPairs } from '../dispatch/arguments.js';
import type { Stage } from './server-state.js';

/** Where sounds came from. A preset keeps it, to bring them back. */
export interface Source {
  path: string;
  name?: string;
  method?: Method;
}

/** The arguments of `/load`, with the path as it was given. */
export function readSource([path, ...rest]: Atom[]): Source {
  const name = rest.length % 2 === 1 ? checkedName(String(rest[0])) : undefined;
  const method = readPairs(rest.slice(rest.length % 2), ['method']).get('method') as Method | undefined;
  if (method !== undefined && !METHODS.includes(method)) {
    throw new OmbakError(`unknown method ${quoted(method)}; choose ${METHODS.join(', ')}`);
  }
  return { path: String(path), name, method };
}

/** A folder's sounds arrive in a rush; the list is sent once for many of them. */
const LISTING_MILLISECONDS = 100;

/** Loads sounds, remembers their sources, and keeps subscribers and parts abreast of the bank. */
export class Loader {
  private readonly sources = new Map<string, Source>();
  private listingTimer?: NodeJS.Timeout;

  constructor(private readonly stage: Stage) {
    const { bank, audience, parts } = stage;
    bank.on('progress', (name, fraction) => {
      audience.broadcast({ address: '/progress', args: [name, fraction], floats: true });
    });
    bank.on('added', (name) => {
      audience.broadcast({ address: '/loaded', args: [name] });
      for (const part of parts.all) if (part.target === name) parts.aim(part);
      this.listSoon();
    });
    bank.on('kit', () => this.listSoon());
    bank.on('removed', (name) => {
      this.sources.delete(name);
      audience.broadcast({ address: '/freed', args: [name] });
      this.listSoon();
    });
  }

  /** Loads what a message asks for. A link that leads out of the named folders is not followed. */
  loadAsked(source: Source): Promise<LoadResult> {
    return this.load(source, { allows: (path) => this.stage.folders.mayRead(path) });
  }

  /** Loads what the user has named at start. A bad file in a folder is a notice; a path that gives nothing is refused. */
  async loadNamed(source: Source, stopped?: AbortSignal): Promise<void> {
    const { loaded, failed, warnings } = await withProgressBar((onProgress) =>
      this.load(source, { onProgress }),
    );
    stopped?.throwIfAborted();
    const lines = [...warnings, ...failed].map(({ path, message }) => `${path}: ${message}`);
    const fatal = loaded.length === 0 && failed.length > 0 ? lines.pop() : undefined;
    for (const line of lines) this.stage.notice(line);
    if (fatal) throw new OmbakError(fatal);
  }

  sourceOf(name: string): Source | undefined {
    return this.sources.get(name);
  }

  /** Gives an empty first part something to play, so that a fresh controller's pads sound at once. */
  offer(name: string | undefined): void {
    const { parts, sounds } = this.stage;
    if (name !== undefined && !sounds.has(parts.get(1).sound)) parts.setSound(parts.get(1), name);
  }

  listing(): Message[] {
    const { bank } = this.stage;
    return [
      { address: '/list', args: bank.names() },
      { address: '/kits', args: bank.kitNames() },
      ...bank.kitNames().map((name) => ({ address: '/kit', args: [name, ...(bank.kit(name) ?? [])] })),
    ];
  }

  private async load(source: Source, options: LoadOptions): Promise<LoadResult> {
    const { path, name, method } = source;
    const result = await this.stage.bank.load(path, { ...options, name, analysis: method && { method } });
    for (const loaded of [...result.loaded, ...result.kits]) this.sources.set(loaded, source);
    this.offer(result.kits[0] ?? result.loaded[0]);
    return result;
  }

  listSoon(): void {
    if (this.stage.audience.size === 0) return;
    this.listingTimer ??= setTimeout(() => {
      this.listingTimer = undefined;
      for (const message of this.listing()) this.stage.audience.broadcast(message);
    }, LISTING_MILLISECONDS).unref();
  }
}
