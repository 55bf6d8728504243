/** Working memory that is used again from sound to sound, and that the garbage collector may take in between. */
export class Scratch {
  private kept: WeakRef<ArrayBuffer> | undefined;

  /** A buffer of at least `bytes`, of which the first `keptBytes` are as they were and the rest are zero. */
  take(bytes: number, keptBytes = 0): ArrayBuffer {
    const old = this.kept?.deref();
    if (old && old.byteLength >= bytes) {
      new Uint8Array(old).fill(0, keptBytes, bytes);
      return old;
    }
    const buffer = new ArrayBuffer(16 * Math.ceil((1.5 * bytes) / 16));
    if (old) new Uint8Array(buffer).set(new Uint8Array(old, 0, keptBytes));
    this.kept = new WeakRef(buffer);
    return buffer;
  }

  floats(count: number): Float32Array {
    return new Float32Array(this.take(4 * count), 0, count);
  }

  doubles(count: number): Float64Array {
    return new Float64Array(this.take(8 * count), 0, count);
  }
}

/** A growing buffer for one packed sound. Each section starts at a multiple of 16 bytes. */
export class PackBuffer {
  private static readonly scratch = new Scratch();
  size = 0;

  /** Zeroed words, which must be filled before more are added. */
  addWords(count: number): Int32Array {
    const start = this.size;
    this.size += 16 * Math.ceil(count / 4);
    return new Int32Array(PackBuffer.scratch.take(this.size, start), start, count);
  }

  /** Returns their offset. */
  addBytes(bytes: Uint8Array): number {
    const { buffer, byteOffset } = this.addWords(Math.ceil(bytes.length / 4));
    new Uint8Array(buffer).set(bytes, byteOffset);
    return byteOffset;
  }

  /** Valid until the next PackBuffer is filled. */
  get bytes(): Uint8Array {
    return new Uint8Array(PackBuffer.scratch.take(this.size, this.size), 0, this.size);
  }
}
