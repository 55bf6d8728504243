import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { encodeMessage, type Message } from './message.js';
import type { Listener, PeerAcceptor } from './peer.js';

/** Room for a burst of faders while the main thread is busy. Systems grant what they allow. */
const BUFFER_SIZES = [2 ** 23, 2 ** 21, 2 ** 18];

/** A receiver's usual socket buffer holds about 270 small packets, and a /dump is four times that. */
const BURST_MESSAGES = 64;
const BURST_MILLISECONDS = 5;
const WAITING_MESSAGES = 8192;

export async function listenUdp(host: string, port: number, acceptor: PeerAcceptor): Promise<Listener> {
  const socket = createSocket(isIPv6(host) ? { type: 'udp6', ipv6Only: true } : { type: 'udp4' });
  try {
    await once(socket.bind(port, host), 'listening');
  } catch (error) {
    socket.close();
    throw error;
  }
  enlargeBuffers(socket);
  const ownPort = socket.address().port;
  const queue = new SendQueue(socket);
  // An answer that cannot be delivered is dropped; it must not stop the server.
  socket.on('error', () => undefined);
  socket.on('message', (packet, sender) => {
    // If the server's own port is subscribed, its feedback comes back as changes that would cut its glides short.
    const fromItself =
      sender.port === ownPort && sender.address === (host === '0.0.0.0' ? '127.0.0.1' : host);
    if (fromItself || sender.port === 0 || !acceptor.allows(sender.address)) return;
    const sendTo = (to: number, message: Message): void => queue.send(sender.address, to, message);
    acceptor
      .connect({
        label: `udp ${sender.address}:${sender.port}`,
        send: (message) => sendTo(sender.port, message),
        udp: { host: sender.address, port: sender.port, sendTo },
        withoutPlayheads: true,
      })
      .receive(packet);
  });
  return {
    port: ownPort,
    close: () => {
      queue.close();
      return new Promise((resolve) => socket.close(resolve));
    },
  };
}

function enlargeBuffers(socket: Socket): void {
  for (const size of BUFFER_SIZES) {
    try {
      socket.setRecvBufferSize(size);
      socket.setSendBufferSize(size);
      return;
    } catch {
      // macOS refuses a size above its limit, where Linux rounds it down.
    }
  }
}

interface Destination {
  host: string;
  port: number;
  /** In the present burst. */
  sent: number;
  waiting: Message[];
}

/** Sends at once, but spreads a long run of messages to one receiver over time. */
class SendQueue {
  private readonly destinations = new Map<string, Destination>();
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor(private readonly socket: Socket) {}

  send(host: string, port: number, message: Message): void {
    if (this.closed) return;
    const key = `${host} ${port}`;
    const destination = this.destinations.get(key) ?? { host, port, sent: 0, waiting: [] };
    this.destinations.set(key, destination);
    if (destination.sent < BURST_MESSAGES) this.transmit(destination, message);
    else if (destination.waiting.length < WAITING_MESSAGES) destination.waiting.push(message);
    this.timer ??= setTimeout(() => this.nextBurst(), BURST_MILLISECONDS);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private nextBurst(): void {
    for (const [key, destination] of this.destinations) {
      destination.sent = 0;
      if (destination.waiting.length === 0) this.destinations.delete(key);
      for (const message of destination.waiting.splice(0, BURST_MESSAGES))
        this.transmit(destination, message);
    }
    this.timer = this.destinations.size > 0 ? this.timer?.refresh() : undefined;
  }

  private transmit(destination: Destination, message: Message): void {
    destination.sent++;
    this.socket.send(encodeMessage(message), destination.port, destination.host);
  }
}
