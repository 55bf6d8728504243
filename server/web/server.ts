import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { OmbakError, messageOf } from '../../src/errors.js';
import type { SoundBank } from '../bank/bank.js';
import type { Dispatcher } from '../control/dispatch/dispatcher.js';
import { LIMITS } from '../osc/limits.js';
import { denialReason, type AccessPolicy } from './guard.js';
import { HttpError, replyJson } from './http.js';
import { JSON_PROTOCOL } from './protocol.js';
import { Routes } from './routes.js';
import { SocketClient } from './socket.js';

/** A browser opens up to six, and keeps one as its WebSocket. */
const MAX_CONNECTIONS = 128;

export interface WebOptions extends AccessPolicy {
  port: number;
  oscPort: number;
  dispatcher: Dispatcher;
  bank: SoundBank;
}

/** Serves the page, uploads, OSCQuery and OSC over WebSocket. Rejects with the system's error if it cannot listen. */
export async function startWeb(options: WebOptions): Promise<{ close(): Promise<void> }> {
  const { host, port, oscPort, dispatcher, bank } = options;
  const routes = new Routes(dispatcher, bank, oscPort);
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: LIMITS.packetBytes,
    handleProtocols: (offered) => (offered.has(JSON_PROTOCOL) ? JSON_PROTOCOL : [...offered][0]),
  });

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    try {
      const reason = denialReason(request, options);
      if (reason) throw new HttpError(403, reason);
      await routes.answer(request, response);
    } catch (error) {
      const status = error instanceof HttpError ? error.status : error instanceof OmbakError ? 422 : 500;
      replyJson(response, { error: messageOf(error) }, status);
    }
  }

  function upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    stream.on('error', () => undefined);
    const reason = denialReason(request, options);
    if (reason) {
      stream.end(`HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n${reason}`, () => stream.destroy());
      return;
    }
    const label = `ws ${request.socket.remoteAddress}:${request.socket.remotePort}`;
    sockets.handleUpgrade(request, stream, head, (socket) => new SocketClient(socket, label, dispatcher));
  }

  const server = createServer((request, response) => void answer(request, response)).on('upgrade', upgrade);
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, host), 'listening');
  // A failed accept concerns one client only.
  server.on('error', () => undefined);

  return {
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
