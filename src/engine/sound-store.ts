import { OmbakError } from '../errors.js';
import { MAX_SOUNDS, SOUNDS_AT } from './layout.js';

/** Stands for a sound in an engine. No number is given out twice, so a stale handle is always noticed. */
export type SoundHandle = number;

interface StoredSound {
  handle: SoundHandle;
  /** The kernel's number for it, from 1. These are used again. */
  id: number;
  address: number;
  bytes: number;
  /** Its voices are fading, so its memory is worth waiting for. */
  freed?: boolean;
}

const megabytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20)} MB`;

/** Places packed sounds in the shared memory, each in the first gap that fits. */
export class SoundStore {
  private readonly addresses: Int32Array;
  /** In order of address, including those that are retired but still in use. */
  private entries: StoredSound[] = [];
  private readonly live = new Map<SoundHandle, StoredSound>();
  private lastHandle = 0;
  /** Nothing from this address on has been written. */
  usedTo: number;

  constructor(
    private readonly buffer: ArrayBufferLike,
    private readonly start: number,
    readonly capacity: number,
  ) {
    this.addresses = new Int32Array(buffer, SOUNDS_AT, MAX_SOUNDS);
    this.usedTo = start;
  }

  get bytes(): number {
    this.collect();
    return this.entries.reduce((sum, entry) => sum + entry.bytes, 0);
  }

  /** Whether the kernel has finished with every freed sound. */
  get settled(): boolean {
    this.collect();
    return !this.entries.some(({ freed }) => freed);
  }

  fits(bytes: number): boolean {
    return this.gapFor(bytes) !== undefined && this.entries.length < MAX_SOUNDS - 1;
  }

  fullError(bytes: number): OmbakError {
    if (this.entries.length >= MAX_SOUNDS - 1)
      return new OmbakError(`at most ${MAX_SOUNDS - 1} sounds can be loaded`);
    const use = `${megabytes(this.bytes)} of ${megabytes(this.capacity)} are in use`;
    return new OmbakError(`sound memory is full: this sound needs ${megabytes(bytes)}, and ${use}`);
  }

  add(packed: Uint8Array): SoundHandle {
    const address = this.gapFor(packed.length);
    if (address === undefined || !this.fits(packed.length)) throw this.fullError(packed.length);
    const taken = new Set(this.entries.map((entry) => entry.id));
    let id = 1;
    while (taken.has(id)) id++;
    const entry = { handle: ++this.lastHandle, id, address, bytes: packed.length };
    new Uint8Array(this.buffer, address).set(packed);
    this.usedTo = Math.max(this.usedTo, address + packed.length);
    Atomics.store(this.addresses, id, address);
    this.entries = [...this.entries, entry].sort((a, b) => a.address - b.address);
    this.live.set(entry.handle, entry);
    return entry.handle;
  }

  has(handle: SoundHandle): boolean {
    return this.live.has(handle);
  }

  idOf(handle: SoundHandle): number {
    const entry = this.live.get(handle);
    if (!entry) throw new OmbakError('that sound is not loaded');
    return entry.id;
  }

  handlesById(): Map<number, SoundHandle> {
    return new Map(this.entries.map(({ id, handle }) => [id, handle]));
  }

  /** Its memory comes back once the kernel has cleared its address. */
  retire(handle: SoundHandle): void {
    this.live.delete(handle);
  }

  /** Notes that a retired sound is being silenced, and gives its number, unless nothing is left of it. */
  markFreed(handle: SoundHandle): number | undefined {
    const entry = this.entries.find((one) => one.handle === handle);
    if (!entry || entry.freed) return undefined;
    entry.freed = true;
    return entry.id;
  }

  private collect(): void {
    if (this.entries.length === this.live.size) return;
    this.entries = this.entries.filter(({ id }) => Atomics.load(this.addresses, id) !== 0);
  }

  private gapFor(bytes: number): number | undefined {
    this.collect();
    let address = this.start;
    for (const entry of this.entries) {
      if (entry.address - address >= bytes) break;
      address = entry.address + entry.bytes;
    }
    return address + bytes <= this.start + this.capacity ? address : undefined;
  }
}
