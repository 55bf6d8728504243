import { spawn } from 'node:child_process';
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { decode, encode } from 'node-osc';
import { packagePath } from '../../src/io/package-path.js';

type Argument = string | number | Buffer | { type: 'f'; value: number };

/** A sound server in a process of its own, and a UDP socket connected to it. */
export interface Peer {
  pid: number;
  send(address: string, ...args: Argument[]): void;
  /** The arguments of the next message at one of these addresses. */
  next(...addresses: string[]): Promise<(string | number)[]>;
  output(): string;
  stop(): Promise<void>;
}

const START_TIMEOUT_MS = 120_000;

async function freePort(): Promise<number> {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  const { port } = socket.address();
  socket.close();
  return port;
}

function nextMessage(socket: Socket, addresses: string[]): Promise<(string | number)[]> {
  return new Promise((resolve) => {
    socket.on('message', function hear(packet) {
      const { address, args } = decode(packet) as { address: string; args: { value: string | number }[] };
      if (!addresses.includes(address)) return;
      socket.off('message', hear);
      resolve(args.map(({ value }) => value));
    });
  });
}

/** `portIn` finds the port in the program's output, once that says it is ready. */
async function startPeer(
  [program, ...args]: string[],
  env: NodeJS.ProcessEnv,
  portIn: (output: string) => number | undefined,
): Promise<Peer> {
  const child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = once(child, 'close');
  const kill = (): boolean => child.kill();
  process.on('exit', kill);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  for (let waitedMs = 0; !portIn(output); waitedMs += 20) {
    if (child.exitCode !== null || waitedMs > START_TIMEOUT_MS) throw new Error(`${program}: ${output}`);
    await sleep(20);
  }
  const socket = createSocket('udp4').setMaxListeners(0);
  socket.connect(portIn(output) as number, '127.0.0.1');
  await once(socket, 'connect');
  return {
    pid: child.pid as number,
    send: (address, ...values) => socket.send(encode({ address, args: values })),
    next: (...addresses) => nextMessage(socket, addresses),
    output: () => output,
    async stop() {
      socket.close();
      process.off('exit', kill);
      kill();
      await closed;
    },
  };
}

export function startOmbak(args: string[], env: NodeJS.ProcessEnv, nodeArgs: string[] = []): Promise<Peer> {
  const command = [
    process.execPath,
    ...nodeArgs,
    packagePath('dist/server/cli/main.js'),
    'serve',
    '--port',
    '0',
  ];
  return startPeer([...command, ...args], env, (output) =>
    Number(/^ready.*?OSC on \S+:(\d+)/m.exec(output)?.[1]),
  );
}

export async function startScsynth(env: NodeJS.ProcessEnv, synthDef: Buffer): Promise<Peer> {
  const port = await freePort();
  // Loopback only, no inputs, two outputs, no stored definitions, no Zeroconf, and room for large synths.
  const flags = `-u ${port} -B 127.0.0.1 -i 0 -o 2 -D 0 -R 0 -m 65536 -w 256`.split(' ');
  const peer = await startPeer(['scsynth', ...flags], env, (output) => (output.includes('ready') ? port : 0));
  peer.send('/d_recv', synthDef);
  await peer.next('/done');
  return peer;
}
