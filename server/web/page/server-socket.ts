import type { Atom, Message } from '../../osc/message.js';
import { JSON_PROTOCOL } from '../protocol.js';

const RETRY_MS = 500;
/** The server sends /status twice a second, so a longer silence is a lost network, which closes no socket. */
const SILENCE_MS = 4000;

/** The page's connection to the server. It comes back by itself, and asks for the whole state each time. */
export class ServerSocket {
  private socket?: WebSocket;
  private watchdog = 0;

  constructor(
    private readonly onMessage: (message: Message) => void,
    private readonly onChange: (up: boolean) => void,
  ) {}

  /** A message made while the link is down is dropped: a late strike is worse than none. */
  send(address: string, ...args: Atom[]): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify({ address, args }));
  }

  connect(): void {
    const socket = (this.socket = new WebSocket(`ws://${location.host}/`, JSON_PROTOCOL));
    socket.onopen = () => {
      this.onChange(true);
      for (const address of ['/subscribe', '/list', '/preset/list', '/dump']) this.send(address);
    };
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      this.watch(socket);
      this.onMessage(JSON.parse(data) as Message);
    };
    socket.onclose = () => this.retry(socket);
    this.watch(socket);
  }

  private watch(socket: WebSocket): void {
    clearTimeout(this.watchdog);
    this.watchdog = window.setTimeout(() => this.retry(socket), SILENCE_MS);
  }

  private retry(socket: WebSocket): void {
    clearTimeout(this.watchdog);
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
    this.onChange(false);
    setTimeout(() => this.connect(), RETRY_MS);
  }
}
