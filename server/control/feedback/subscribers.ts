import { OmbakError } from '../../../src/errors.js';
import { LIMITS } from '../../osc/limits.js';
import type { Message } from '../../osc/message.js';
import type { Peer } from '../../osc/peer.js';

/** A peer, and what tells it from the others: a UDP sender's socket, or the connection. */
export interface Client extends Peer {
  id: string;
}

interface Subscriber {
  /** Who asked. Its own changes are not sent back. */
  owner: Client;
  /** The UDP port that it named. */
  port?: number;
  sinceMs: number;
  send(message: Message): void;
}

/** UDP has no goodbye, so when every place is taken, a subscription left this long unrenewed gives way. */
const STALE_MILLISECONDS = 10 * 60_000;

const keyOf = ({ id, udp }: Client, port?: number): string => (udp ? `${udp.host} ${port ?? udp.port}` : id);

/** Who hears what. Nothing is ever sent to a host that did not ask. */
export class Subscribers {
  private readonly byKey = new Map<string, Subscriber>();

  get size(): number {
    return this.byKey.size;
  }

  get watchesPlayheads(): boolean {
    return [...this.byKey.values()].some(({ owner }) => !owner.withoutPlayheads);
  }

  /** A connection has no other port: its feedback comes back on it. */
  subscribe(owner: Client, port?: number): void {
    this.unsubscribe(owner, port);
    if (this.size >= LIMITS.subscribers) this.dropStale();
    const { udp } = owner;
    const send = udp && port ? (message: Message) => udp.sendTo(port, message) : owner.send;
    this.byKey.set(keyOf(owner, port), { owner, port: udp && port, sinceMs: performance.now(), send });
  }

  unsubscribe(client: Client, port?: number): void {
    this.byKey.delete(keyOf(client, port));
  }

  /** Ends every subscription that this client made. */
  forget(client: Client): void {
    this.unsubscribe(client);
    for (const [key, { owner }] of this.byKey) if (owner.id === client.id) this.byKey.delete(key);
  }

  /** To the sender, and to the ports that its host listens on. */
  answer(client: Client, message: Message): void {
    client.send(message);
    const { udp } = client;
    if (!udp) return;
    for (const { owner, port, send } of this.byKey.values()) {
      if (port && port !== udp.port && owner.udp?.host === udp.host) send(message);
    }
  }

  /** To every subscriber that `wants` it. */
  broadcast(message: Message, wants: (owner: Client) => boolean = () => true): void {
    for (const { owner, send } of this.byKey.values()) if (wants(owner)) send(message);
  }

  /** To a client whose command was carried out, unless it has had the news as a subscriber. */
  confirm(client: Client, message: Message): void {
    if (!this.byKey.has(keyOf(client))) client.send(message);
  }

  private dropStale(): void {
    for (const [key, { owner, sinceMs }] of this.byKey) {
      if (owner.udp && performance.now() - sinceMs > STALE_MILLISECONDS) return void this.byKey.delete(key);
    }
    throw new OmbakError(`there are ${LIMITS.subscribers} subscribers already; /unsubscribe one`);
  }
}
