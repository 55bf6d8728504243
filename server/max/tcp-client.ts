import { connect, type Socket } from 'node:net';
import { decodePacket } from '../osc/decode.js';
import { framingFor, type Framing } from '../osc/framing.js';
import { encodeMessage, type Message } from '../osc/message.js';
import type { Endpoint } from '../osc/peer.js';

/** The first byte of a packet's size. */
const LENGTH_PREFIX = 0;
/** A server that drops off the network does not close the connection, so keep-alive probes detect it. */
const SOCKET_OPTIONS = { noDelay: true, timeout: 3000, keepAlive: true, keepAliveInitialDelay: 3000 };

/** OSC over TCP, which loses nothing, needs no port of its own and tells us when the server has gone. */
export class TcpClient {
  readonly closed: Promise<unknown>;
  private readonly framing: Framing = framingFor(LENGTH_PREFIX)!;

  private constructor(
    readonly endpoint: Endpoint,
    private readonly socket: Socket,
    private readonly onMessage: (message: Message) => void,
  ) {
    this.closed = new Promise((resolve) => socket.on('close', resolve));
    socket.on('data', (bytes: Buffer) => this.read(bytes));
  }

  /** Gives nothing if no server is there. */
  static open(endpoint: Endpoint, onMessage: (message: Message) => void): Promise<TcpClient | undefined> {
    return new Promise((resolve) => {
      const socket: Socket = connect({ ...endpoint, ...SOCKET_OPTIONS });
      socket.on('connect', () => resolve(new TcpClient(endpoint, socket, onMessage)));
      socket.on('timeout', () => socket.connecting && socket.destroy());
      socket.on('error', () => undefined).on('close', () => resolve(undefined));
    });
  }

  send(message: Message): void {
    this.socket.write(this.framing.frame(encodeMessage(message)));
  }

  close(): void {
    this.socket.end(() => this.socket.destroy());
  }

  /** Something else that listens on the port may answer with anything. */
  private read(bytes: Buffer): void {
    try {
      for (const packet of this.framing.read(bytes)) {
        for (const { messages } of decodePacket(packet)) messages.forEach(this.onMessage);
      }
    } catch {
      this.socket.destroy();
    }
  }
}
