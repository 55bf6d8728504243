import type { WebSocket } from 'ws';
import type { Connection, Dispatcher } from '../control/dispatch/dispatcher.js';
import { LIMITS } from '../osc/limits.js';
import { encodeMessage, type Atom, type Message } from '../osc/message.js';
import { JSON_PROTOCOL } from './protocol.js';

/** More than OSCQuery lists. */
const MAX_LISTENED = 8192;
/** A tablet that has left the network closes nothing, and would keep its place among the subscribers. */
const PING_MS = 30_000;

/** Joins one WebSocket to the dispatcher. A binary frame is an OSC packet; a text frame is JSON. */
export class SocketClient {
  private readonly connection: Connection;
  /** The addresses that an OSCQuery client has asked to hear. Any other client hears all. */
  private listened?: Set<string>;

  constructor(
    private readonly socket: WebSocket,
    label: string,
    dispatcher: Dispatcher,
  ) {
    this.connection = dispatcher.connect({ label, send: (message) => this.send(message) });
    let answered = true;
    const pinging = setInterval(() => {
      if (!answered) return socket.terminate();
      answered = false;
      socket.ping();
    }, PING_MS);
    socket.on('pong', () => (answered = true));
    socket.on('message', (data: Buffer, binary) =>
      binary ? this.connection.receive(data) : this.readText(data),
    );
    // The library closes the socket with a code that names the fault.
    socket.on('error', () => undefined);
    socket.on('close', () => {
      clearInterval(pinging);
      this.connection.close();
    });
  }

  private send(message: Message): void {
    const { socket, listened } = this;
    const { address, args } = message;
    if (listened && !listened.has(address) && address !== '/error') return;
    // Ending the connection makes a page ask for the state anew, where dropped messages would leave it wrong.
    if (socket.bufferedAmount > LIMITS.unreadBytes) return socket.terminate();
    socket.send(
      socket.protocol === JSON_PROTOCOL ? JSON.stringify({ address, args }) : encodeMessage(message),
    );
  }

  private readText(data: Buffer): void {
    const { address, args = [], COMMAND, DATA } = parseObject(data.toString());
    if (typeof address === 'string' && Array.isArray(args) && args.every(isAtom)) {
      this.connection.dispatch({ address, args });
    } else if (COMMAND === 'LISTEN' && typeof DATA === 'string') {
      this.listen(DATA);
    } else if (COMMAND === 'IGNORE' && typeof DATA === 'string') {
      this.listened?.delete(DATA);
    } else {
      this.refuse('a text frame must be JSON: {"address", "args"} or an OSCQuery LISTEN or IGNORE');
    }
  }

  private listen(address: string): void {
    if (!this.listened) {
      this.listened = new Set();
      this.connection.dispatch({ address: '/subscribe', args: [] });
    }
    if (this.listened.size < MAX_LISTENED && address.length <= LIMITS.addressLength)
      this.listened.add(address);
    else this.refuse(`LISTEN takes at most ${MAX_LISTENED} addresses of ${LIMITS.addressLength} characters`);
  }

  private refuse(reason: string): void {
    this.send({ address: '/error', args: ['/', reason] });
  }
}

function isAtom(value: unknown): value is Atom {
  return typeof value === 'number' || typeof value === 'string';
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(text) as object) };
  } catch {
    return {};
  }
}
