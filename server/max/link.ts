import { setTimeout as sleep } from 'node:timers/promises';
import { OmbakError } from '../../src/errors.js';
import type { Message } from '../osc/message.js';
import type { Endpoint } from '../osc/peer.js';
import { ChildServer, findInstallation } from './child-server.js';
import { TcpClient } from './tcp-client.js';

const RETRY_MS = 500;

export interface LinkEvents {
  onConnection(connection: TcpClient | undefined): void;
  onMessage(message: Message): void;
  /** A line that the server we started has printed. */
  onLine(line: string): void;
}

/** The link to one server, from `start` or `attach` until `stop`. It connects again whenever the server returns. */
export class ServerLink {
  connection?: TcpClient;
  private server?: ChildServer;
  private stopped = false;

  constructor(
    private endpoint: Endpoint,
    private readonly events: LinkEvents,
  ) {}

  /** Starts a server with these arguments unless one is there already, and says whether it did. */
  async start(scriptFolder: string, args: string[]): Promise<boolean> {
    if ((await this.connect()) || this.stopped) return false;
    this.server = new ChildServer(findInstallation(scriptFolder), args, this.events.onLine);
    try {
      this.endpoint = await this.server.ready;
      return true;
    } catch (error) {
      // Two patches that open together both start a server, and the one that finds the port taken joins the other.
      if (this.stopped || (await this.connect())) return false;
      throw error;
    }
  }

  /** Keeps the connection open until `stop`. `onMissing` hears each time that the server is found absent. */
  async stayConnected(onMissing: (problem: OmbakError) => void): Promise<void> {
    for (let told = false; !this.stopped; await sleep(RETRY_MS)) {
      if (this.connection || (await this.connect())) {
        told = false;
        await this.connection?.closed;
      }
      const { host, port } = this.endpoint;
      if (!told && !this.stopped) onMissing(new OmbakError(`no server at ${host}:${port}; waiting for one`));
      told = true;
    }
  }

  async stop(): Promise<void> {
    this.stopped = true;
    const { connection } = this;
    connection?.close();
    await Promise.all([connection?.closed, this.server?.stop()]);
  }

  private async connect(): Promise<boolean> {
    const connection = await TcpClient.open(this.endpoint, this.events.onMessage);
    if (this.stopped) connection?.close();
    if (!connection || this.stopped) return false;
    void connection.closed.then(() => this.events.onConnection((this.connection = undefined)));
    this.events.onConnection((this.connection = connection));
    return true;
  }
}
