import type { Command } from 'commander';
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { OmbakError, messageOf } from '../../../src/errors.js';
import { decodePacket } from '../../osc/decode.js';
import { DEFAULT_PORT } from '../../osc/limits.js';
import { encodeMessage, formatMessage, type Atom, type Message } from '../../osc/message.js';
import { say, warn } from '../../terminal.js';
import { numberIn } from '../options.js';

interface Flags {
  host: string;
  port: number;
  wait: boolean;
}

/** After this much silence the server is asked whether it is there, and after as much again it is given up. */
const TIMEOUT_MILLISECONDS = 2500;

export function define(command: Command): void {
  command
    .argument('<address>', 'such as /play; /subscribe goes on printing until Ctrl-C')
    .argument('[args...]', 'numbers and names')
    .option('--host <address>', "the server's host", '127.0.0.1')
    .option('--port <number>', "the server's OSC port", numberIn(1, 65535, true), DEFAULT_PORT)
    .option('--no-wait', 'do not wait for an answer')
    .action(async (address: string, words: string[], flags: Flags) => {
      const socket = createSocket(isIPv6(flags.host) ? 'udp6' : 'udp4');
      try {
        socket.connect(flags.port, flags.host);
        await once(socket, 'connect');
        const message = { address, args: words.map(atomOf) };
        await (flags.wait ? printAnswers(socket, message) : transmit(socket, message));
      } catch (error) {
        const refused = (error as NodeJS.ErrnoException).code === 'ECONNREFUSED';
        const cause = refused ? 'nothing listens there; start `ombak serve`' : messageOf(error);
        throw new OmbakError(`${flags.host}:${flags.port}: ${cause}`);
      } finally {
        socket.close();
      }
    });
}

/** A word such as 007 stays a name; the server reads it as a number where it needs one. */
function atomOf(word: string): Atom {
  return /^-?(0|[1-9]\d{0,8})?(\.\d+)?$/.test(word) && /\d/.test(word) ? Number(word) : word;
}

function transmit(socket: Socket, message: Message): Promise<void> {
  return new Promise((resolve, reject) => {
    socket.send(encodeMessage(message), (error) => (error ? reject(error) : resolve()));
  });
}

/** Sends the message and then /sync, and prints the answers until /synced comes. */
function printAnswers(socket: Socket, message: Message): Promise<void> {
  const subscribing = message.address === '/subscribe' && message.args.length === 0;
  return new Promise((resolve, reject) => {
    const post = (outgoing: Message): void => void transmit(socket, outgoing).catch(reject);
    let asked = false;
    const timer = setInterval(() => {
      if (asked)
        reject(new OmbakError('no answer; is it an Ombak server, and does --allow let this host in?'));
      else post({ address: '/master/gain', args: [] });
      asked = true;
    }, TIMEOUT_MILLISECONDS).unref();

    socket.on('error', reject);
    socket.on('message', (packet) => {
      timer.refresh();
      for (const answer of readable(packet)) {
        if (answer.address === '/synced' && answer.args[0] === 'send')
          return subscribing ? undefined : resolve();
        if (asked && answer.address === '/master/gain' && message.address !== answer.address) asked = false;
        else show(answer);
        if (answer.address === '/error' && answer.args[0] === '/sync') resolve();
      }
    });
    if (subscribing)
      process.once('SIGINT', () =>
        transmit(socket, { address: '/unsubscribe', args: [] }).then(resolve, reject),
      );
    post(message);
    post({ address: '/sync', args: ['send'] });
  });
}

function readable(packet: Buffer): Message[] {
  try {
    return decodePacket(packet).flatMap(({ messages }) => messages);
  } catch {
    return [];
  }
}

function show(answer: Message): void {
  if (answer.address !== '/error') return say(formatMessage(answer));
  warn(`/error ${answer.args.join(' ')}`);
  process.exitCode = 1;
}
