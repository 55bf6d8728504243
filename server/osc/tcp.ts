import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { setImmediate as otherWork } from 'node:timers/promises';
import { messageOf } from '../../src/errors.js';
import { framingFor, type Framing } from './framing.js';
import { LIMITS } from './limits.js';
import { encodeMessage, type Message } from './message.js';
import type { Listener, PeerAcceptor } from './peer.js';

/** How long one client's flood may keep the others waiting. */
const TURN_MILLISECONDS = 2;
/** Keep-alive probes free the connection of a tablet that has left the network. */
const KEEP_ALIVE_MILLISECONDS = 10_000;

export async function listenTcp(host: string, port: number, acceptor: PeerAcceptor): Promise<Listener> {
  const sockets = new Set<Socket>();
  const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS };
  const server = createServer({ ...options, allowHalfOpen: true }, (socket) => {
    socket.on('error', () => undefined);
    if (!acceptor.allows(socket.remoteAddress ?? '')) return void socket.destroy();
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
    void serveConnection(socket, acceptor);
  });
  server.maxConnections = LIMITS.tcpConnections;
  await once(server.listen({ host, port, ipv6Only: true }), 'listening');
  server.on('error', () => undefined);
  return {
    port: (server.address() as AddressInfo).port,
    close: () => {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}

/** Reads a client's packets, and answers in the framing that it uses. */
async function serveConnection(socket: Socket, acceptor: PeerAcceptor): Promise<void> {
  let framing: Framing | undefined;
  const send = (message: Message): void => {
    if (framing && socket.writable && socket.writableLength < LIMITS.unreadBytes) {
      socket.write(framing.frame(encodeMessage(message)));
    }
  };
  const label = `tcp ${socket.remoteAddress}:${socket.remotePort}`;
  const connection = acceptor.connect({ label, send, withoutPlayheads: true });
  try {
    for await (const chunk of socket.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      framing ??= framingFor(chunk[0]);
      if (!framing) break;
      let turnEnd = performance.now() + TURN_MILLISECONDS;
      for (const packet of framing.read(chunk)) {
        connection.receive(packet);
        if (performance.now() < turnEnd) continue;
        await otherWork();
        turnEnd = performance.now() + TURN_MILLISECONDS;
      }
      await otherWork();
    }
  } catch (error) {
    send({ address: '/error', args: ['/', messageOf(error)] });
  }
  connection.close();
  if (socket.writableLength > 0) socket.destroy();
  else socket.destroySoon();
}
