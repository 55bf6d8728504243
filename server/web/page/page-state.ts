import type { Parameter } from '../../../src/engine/parameters.js';
import type { Atom, Message } from '../../osc/message.js';
import { ServerSocket } from './server-socket.js';

export interface VoicePosition {
  part: number;
  name: string;
  position: number;
  level: number;
}

/** What the page knows: the server's state as last heard, and the part, sound and track in view. */
export class PageState {
  part = 1;
  track = 1;
  playheads: VoicePosition[] = [];
  readonly kits = new Map<string, string[]>();
  readonly socket: ServerSocket;
  private lastStruck = '';
  private readonly values = new Map<string, Atom[]>();
  private readonly listeners: { address: string; receive: (args: Atom[]) => void }[] = [];
  private readonly views: (() => void)[] = [];
  private readonly resets: (() => void)[] = [];
  private stale = false;

  constructor() {
    this.socket = new ServerSocket(
      (message) => this.receive(message),
      (up) => {
        document.body.dataset.link = up ? 'up' : 'down';
        if (up) for (const reset of this.resets) reset();
      },
    );
    // The server's /dump leaves out the tracks that stand at their defaults.
    this.onConnect(() => this.values.clear());
    this.on('/playheads', (args) => this.follow(args));
    this.on('/kit', ([name, ...sounds]) => this.kits.set(String(name), sounds.map(String)));
    this.on('/kits', (names) => {
      for (const name of this.kits.keys()) if (!names.includes(name)) this.kits.delete(name);
    });
    for (const address of ['/loaded', '/freed']) this.on(address, () => this.socket.send('/list'));
  }

  on(address: string, receive: (args: Atom[]) => void): void {
    this.listeners.push({ address, receive });
  }

  /** Each connection may be to a new server, so `reset` drops what came from the last. */
  onConnect(reset: () => void): void {
    this.resets.push(reset);
  }

  /** `draw` runs before the next frame whenever the state has changed. */
  view(draw: () => void): void {
    this.views.push(draw);
    this.refresh();
  }

  refresh(): void {
    if (this.stale) return;
    this.stale = true;
    requestAnimationFrame(() => {
      this.stale = false;
      for (const draw of this.views) draw();
    });
  }

  /** The server does not echo a change to whoever made it, so it is noted here. */
  set(address: string, value: Atom): void {
    this.socket.send(address, value);
    this.values.set(address, [value]);
    this.refresh();
  }

  words(address: string): string[] {
    return this.values.get(address)?.map(String) ?? [];
  }

  number(address: string, parameter?: Parameter): number {
    return Number(this.values.get(address)?.[0] ?? parameter?.default ?? 0);
  }

  partAddress(rest: string): string {
    return `/part/${this.part}/${rest}`;
  }

  /** The sounds of the part's kit, or its one sound. */
  get sounds(): string[] {
    const [held] = this.words(this.partAddress('sound'));
    return this.kits.get(held) ?? (this.words('/list').includes(held) ? [held] : []);
  }

  /** The sound last struck on this part, or else its first. */
  get shownSound(): string | undefined {
    return this.words('/list').includes(this.lastStruck) ? this.lastStruck : this.sounds[0];
  }

  show(sound = ''): void {
    this.lastStruck = sound;
    this.refresh();
  }

  private receive({ address, args }: Message): void {
    for (const listener of this.listeners) if (listener.address === address) listener.receive(args);
    if (/^\/(meter|reduction|playheads|status|progress)|\/norm$/.test(address)) return;
    if (address === this.partAddress('sound')) this.show();
    this.values.set(address, args);
    this.refresh();
  }

  private follow(args: Atom[]): void {
    const before = this.playheads;
    this.playheads = Array.from({ length: args.length / 4 }, (_, voice) => {
      const [part, name, position, level] = args.slice(4 * voice);
      return { part: Number(part), name: String(name), position: Number(position), level: Number(level) };
    });
    const count = (heads: VoicePosition[], name: string): number =>
      heads.filter((head) => head.part === this.part && head.name === name).length;
    const struck = this.playheads.findLast(({ name }) => count(this.playheads, name) > count(before, name));
    if (struck) this.show(struck.name);
  }
}
