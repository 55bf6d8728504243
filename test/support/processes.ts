// What Linux's /proc says of a server.
import { readFileSync, readdirSync } from 'node:fs';

const threadsOf = (pid) => readdirSync(`/proc/${pid}/task`);

/** Empty for a thread or process that has just ended. */
function read(path) {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

const childrenOf = (pid) =>
  threadsOf(pid).flatMap((thread) => read(`/proc/${pid}/task/${thread}/children`).match(/\d+/g) ?? []);

export const isDeviceProcess = (pid) => read(`/proc/${pid}/cmdline`).includes('audio/device/main.js');

export const deviceProcessesOf = (pid) =>
  childrenOf(pid)
    .filter((child) => isDeviceProcess(child))
    .map(Number);

/** The fields of a stat file, numbered as in proc(5). */
function statOf(path) {
  const fields = readFileSync(path, 'utf8').split(') ')[1].split(' ');
  return (number) => Number(fields[number - 3]);
}

const SCHED_FIFO = 1;

export const realTimeThreadsOf = (pid) =>
  threadsOf(pid)
    .filter((thread) => statOf(`/proc/${pid}/task/${thread}/stat`)(41) === SCHED_FIFO)
    .map(Number);

/** Of a server and its device processes together. */
export function footprintOf(pid) {
  const family = [pid, ...deviceProcessesOf(pid)];
  const total = (figure) => family.reduce((sum, member) => sum + figure(member), 0);
  const cpuTicks = (stat) => stat(14) + stat(15);
  return {
    processes: family.length,
    threads: total((member) => threadsOf(member).length),
    files: total((member) => readdirSync(`/proc/${member}/fd`).length),
    megabytes: total(
      (member) => /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${member}/status`, 'utf8'))[1] / 1024,
    ),
    cpuSeconds: total((member) => cpuTicks(statOf(`/proc/${member}/stat`)) / 100),
  };
}
