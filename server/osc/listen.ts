import { isIPv6 } from 'node:net';
import { OmbakError, messageOf } from '../../src/errors.js';
import { isLoopback } from './access.js';
import type { Listener, PeerAcceptor } from './peer.js';
import { listenTcp } from './tcp.js';
import { listenUdp } from './udp.js';

/** The port after a free one is sometimes taken. */
const FREE_PAIR_ATTEMPTS = 20;
/** Errors of a machine without IPv6. */
const NO_SUCH_ADDRESS = ['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'EPROTONOSUPPORT'];

/**
 * Addresses opened besides the one asked for. To some senders `localhost` is ::1, and a server opened to a network
 * still hears its own machine.
 */
function extraAddressesFor(host: string): string[] {
  if (host === '0.0.0.0') return ['::'];
  const loopback = ['127.0.0.1', '::1'];
  return isLoopback(host) && !loopback.includes(host) ? [] : loopback.filter((address) => address !== host);
}

/** Opens one service on an IP address, given the OSC port. */
export type ServiceOpener = (address: string, oscPort: number) => Promise<Pick<Listener, 'close'>>;

/** Opens UDP and TCP on one port of an IP address, and the web on the next. Port 0 picks a free pair. */
export async function listen(
  host: string,
  port: number,
  acceptor: PeerAcceptor,
  openWeb: ServiceOpener,
): Promise<Listener> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await openAll(host, port, acceptor, openWeb);
    } catch (error) {
      if (port !== 0 || attempt === FREE_PAIR_ATTEMPTS) throw error;
    }
  }
}

async function openAll(
  host: string,
  port: number,
  acceptor: PeerAcceptor,
  openWeb: ServiceOpener,
): Promise<Listener> {
  const opened: Pick<Listener, 'close'>[] = [];
  const close = async (): Promise<void> => void (await Promise.all(opened.map((one) => one.close())));
  for (const address of [host, ...extraAddressesFor(host)]) {
    let trying = port;
    try {
      const tcp = await listenTcp(address, port, acceptor);
      trying = port = tcp.port;
      opened.push(tcp);
      opened.push(await listenUdp(address, port, acceptor));
      trying = port + 1;
      // Browsers fall back from IPv6 by themselves.
      if (!isIPv6(address) || address === host) opened.push(await openWeb(address, port));
    } catch (error) {
      if (address !== host && NO_SUCH_ADDRESS.includes((error as NodeJS.ErrnoException).code ?? '')) continue;
      await close();
      throw portError(error, address, trying);
    }
  }
  return { port, close };
}

/** Why a port did not open, in plain words. */
function portError(error: unknown, host: string, port: number): OmbakError {
  const causes: Record<string, string> = {
    EADDRINUSE: 'it is in use. Stop the other program, perhaps another Ombak, or choose another --port',
    EADDRNOTAVAIL: 'that is not an address of this machine',
    EACCES: 'permission denied. Choose another --port, above 1023',
  };
  const cause = causes[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new OmbakError(`cannot open port ${port} on ${host}: ${cause}`, { cause: error });
}
