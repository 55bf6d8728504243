import { fork, type ChildProcess } from 'node:child_process';
import { packagePath } from '../../src/io/package-path.js';

/**
 * Runs one of this folder's entry points in a process of its own. ALSA and JACK print many warnings straight to
 * standard error, and a bad driver can hang or crash its caller; this keeps both from the server.
 */
export function forkQuietly(entry: string, args: string[] = []): ChildProcess {
  return fork(packagePath('dist/server/audio', entry), args, {
    stdio: ['ignore', 'ignore', process.env.OMBAK_AUDIO_LOG ? 'inherit' : 'ignore', 'ipc'],
    serialization: 'advanced',
    execArgv: ['--expose-gc'],
  });
}
