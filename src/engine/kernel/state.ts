import { PRIVATE_AT, WORDS_AT, Word } from '../layout';

// WebAssembly globals belong to one instance, so whatever changes is kept in the shared memory instead: the next
// renderer finds it there.

let reservedTo: usize = PRIVATE_AT;

/** Rounded up to whole cache lines. */
export function aligned(bytes: usize): usize {
  return (bytes + 63) & ~63;
}

/** Sets memory aside as the module starts. Every instance comes to the same addresses. */
export function reserve(bytes: usize): usize {
  const start = reservedTo;
  reservedTo += aligned(bytes);
  return start;
}

export function reservedEnd(): usize {
  return reservedTo;
}

@unmanaged
class State {
  sampleRate: f64;
  channelCount: i32;
  voiceLimit: i32;
  limited: bool;
  /** The first frame of the current block. */
  blockFrame: f64;
}

export const state = changetype<State>(reserve(offsetof<State>()));

export function readWord(word: Word): i32 {
  return atomic.load<i32>(WORDS_AT + 4 * word);
}

export function writeWord(word: Word, value: i32): void {
  atomic.store<i32>(WORDS_AT + 4 * word, value);
}

export function incrementWord(word: Word): void {
  atomic.add<i32>(WORDS_AT + 4 * word, 1);
}

export function framesIn(seconds: f64): f64 {
  return seconds * state.sampleRate;
}

export function clamp(value: f64, low: f64, high: f64): f64 {
  return value < low ? low : value > high ? high : value;
}

/** From 0 to 1 as `share` is, with no corner at either end. */
export function smoothstep(share: f64): f64 {
  return share * share * (3 - 2 * share);
}
