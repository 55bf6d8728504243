import { availableParallelism, constants, getPriority, setPriority } from 'node:os';
import { loadLibrary } from './native.js';

/** What jackd gives its clients' callbacks by default. */
const FIFO_PRIORITY = 5;
const SCHED_FIFO = 1;
const SCHED_RESET_ON_FORK = 0x4000_0000;
const QOS_CLASS_USER_INTERACTIVE = 0x21;

function onLinux(): boolean {
  // With a single core, an overloaded engine would leave no time for the /panic that ends the overload.
  if (availableParallelism() < 2) return false;
  const libc = loadLibrary('libc.so.6', { sched_setscheduler: ['int', 'int', 'int', 'void *'] });
  return libc?.sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, Int32Array.of(FIFO_PRIORITY)) === 0;
}

function onMacOs(): boolean {
  const system = loadLibrary('/usr/lib/libSystem.B.dylib', {
    pthread_set_qos_class_self_np: ['int', 'uint', 'int'],
  });
  return system?.pthread_set_qos_class_self_np(QOS_CLASS_USER_INTERACTIVE, 0) === 0;
}

function onWindows(): boolean {
  const scheduler = loadLibrary('avrt.dll', { AvSetMmThreadCharacteristicsA: ['void *', 'str', 'void *'] });
  return !!scheduler?.AvSetMmThreadCharacteristicsA('Pro Audio', new Uint32Array(1));
}

/** Asks that this thread be run before others, since the device waits for it. False if the user may not have that. */
export function requestRealTimePriority(): boolean {
  if (process.platform === 'darwin') return onMacOs();
  return process.platform === 'win32' ? onWindows() : onLinux();
}

/** Raises the main thread's priority, where the user may. Every strike passes through that thread. */
export function raiseMainThreadPriority(): void {
  try {
    setPriority(Math.min(getPriority(), constants.priority.PRIORITY_ABOVE_NORMAL));
  } catch {
    // Not allowed.
  }
}
