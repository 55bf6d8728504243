import type { Message } from './message.js';

/** Where a server takes OSC. Its page is on the next port. */
export interface Endpoint {
  host: string;
  port: number;
}

/** The other end of a connection, as its transport describes it. */
export interface Peer {
  /** Shown by `--verbose` and beside errors. */
  label: string;
  /** Must never block or throw. */
  send(message: Message): void;
  /** For a UDP sender, which may listen on another port than it sends from. */
  udp?: { host: string; port: number; sendTo(port: number, message: Message): void };
  /** Leaves /playheads out of the feedback. It is large, and only the page draws it. */
  withoutPlayheads?: boolean;
}

export interface Connection {
  receive(packet: Uint8Array): void;
  /** At once, or at a frame of the engine. */
  dispatch(message: Message, frame?: number): void;
  /** Settles when the loads and saves begun on this connection are over. Nothing if there are none. */
  settled(): Promise<unknown> | undefined;
  /** Ends the connection's subscription. What it has scheduled still plays. */
  close(): void;
}

/** What a transport needs from the server: to check a sender, and to connect it to the dispatcher. */
export interface PeerAcceptor {
  connect(peer: Peer): Connection;
  allows(remoteAddress: string): boolean;
}

export interface Listener {
  port: number;
  close(): Promise<void>;
}
