import { OmbakError } from '../../errors.js';

export function damaged(cause: string): OmbakError {
  return new OmbakError(`the sound file is damaged: ${cause}`);
}

const CRC_TABLE: Int32Array = Int32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

/** The CRC-32 of zip and PNG. Node has its own only from 20.15. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** Appends little-endian numbers to a buffer that grows. */
export class ByteWriter {
  private view: DataView = new DataView(new ArrayBuffer(1 << 16));
  private length: number = 0;

  byte(value: number): void {
    const at = this.claim(1);
    this.view.setUint8(at, value);
  }

  float32(value: number): void {
    const at = this.claim(4);
    this.view.setFloat32(at, value, true);
  }

  float64(value: number): void {
    const at = this.claim(8);
    this.view.setFloat64(at, value, true);
  }

  /** LEB128: seven bits a byte, the lowest first. */
  unsigned(value: number): void {
    for (; value >= 128; value = Math.floor(value / 128)) this.byte((value % 128) + 128);
    this.byte(value);
  }

  /** Zigzag: 0, −1, 1, −2 … become 0, 1, 2, 3 … */
  signed(value: number): void {
    this.unsigned(value < 0 ? -2 * value - 1 : 2 * value);
  }

  bytes(): Uint8Array {
    return new Uint8Array(this.view.buffer, 0, this.length);
  }

  private claim(count: number): number {
    if (this.length + count > this.view.byteLength) {
      const larger = new Uint8Array(2 * this.view.byteLength);
      larger.set(this.bytes());
      this.view = new DataView(larger.buffer);
    }
    return (this.length += count) - count;
  }
}

/** Reads what ByteWriter wrote, and refuses whatever runs past the end or is not a finite number. */
export class ByteReader {
  private readonly view: DataView;
  private at: number = 0;

  constructor(private readonly source: Uint8Array) {
    this.view = new DataView(source.buffer, source.byteOffset, source.length);
  }

  get remaining(): number {
    return this.source.length - this.at;
  }

  /** Call before allocating for a count that the file claims. */
  require(byteCount: number): void {
    if (byteCount > this.remaining) throw damaged('it claims more data than it holds');
  }

  byte(): number {
    return this.source[this.take(1)];
  }

  float32(): number {
    return finite(this.view.getFloat32(this.take(4), true));
  }

  float64(): number {
    return finite(this.view.getFloat64(this.take(8), true));
  }

  unsigned(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 49; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw damaged('a number is too long');
  }

  signed(): number {
    const value = this.unsigned();
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  private take(count: number): number {
    this.require(count);
    return (this.at += count) - count;
  }
}

function finite(value: number): number {
  if (!Number.isFinite(value)) throw damaged('a number is not finite');
  return value;
}
