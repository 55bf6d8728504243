import { OmbakError } from '../../errors.js';

// SDIF version 3 is big-endian. A file is a header and frames; a frame is a header and matrices.
//   file header    "SDIF", size, format version, version of the standard types
//   frame header   type, size of what follows, time (float 64), stream, number of matrices
//   matrix header  type, data type (its low byte is the bytes per value), rows, columns; data padded to 8 bytes
const [FILE_HEADER_BYTES, FRAME_HEADER_BYTES, MATRIX_HEADER_BYTES] = [16, 24, 16];
const [FLOAT_32, FLOAT_64] = [0x0004, 0x0008];
const FORMAT_VERSION = 3;

/** Sinusoidal tracks, harmonic partials and Loris's reassigned bandwidth-enhanced partials. */
const PARTIAL_TYPES: string[] = ['1TRC', '1HRM', 'RBEP'];

/** Rows of index, frequency, amplitude and phase. RBEP adds bandwidth and time offset. */
export interface PartialMatrix {
  type: string;
  rowCount: number;
  /** 0 for a column that the file leaves out. */
  value(row: number, column: number): number;
}

export interface PartialFrame {
  type: string;
  seconds: number;
  stream: number;
  matrices: PartialMatrix[];
}

export function isSdif(bytes: Uint8Array): boolean {
  return signatureAt(bytes, 0) === 'SDIF';
}

export function damagedSdif(cause: string): OmbakError {
  return new OmbakError(`the SDIF file is damaged: ${cause}`);
}

/** The frames that hold partials, in the file's order. */
export function* readPartialFrames(bytes: Uint8Array): Generator<PartialFrame> {
  if (!isSdif(bytes)) throw new OmbakError('this is not an SDIF file');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  const take = (count: number): number => {
    if (at + count > bytes.length) throw damagedSdif(`it is cut off after byte ${at}`);
    return (at += count) - count;
  };

  take(FILE_HEADER_BYTES);
  const version = view.getUint32(8);
  if (version !== FORMAT_VERSION)
    throw new OmbakError(
      `the SDIF file has format version ${version}; Ombak reads version ${FORMAT_VERSION}`,
    );
  take(Math.max(0, view.getInt32(4) - 8));

  while (at < bytes.length) {
    const start = take(FRAME_HEADER_BYTES);
    const type = signatureAt(bytes, start);
    const size = view.getInt32(start + 4);
    const wanted = PARTIAL_TYPES.includes(type);
    if (!wanted && size >= FRAME_HEADER_BYTES - 8) {
      take(size - (FRAME_HEADER_BYTES - 8));
      continue;
    }
    // The matrices tell where this frame ends. Its size cannot: Loris counts 4 bytes for each 8-byte value.
    const matrices: PartialMatrix[] = [];
    for (let left = view.getUint32(start + 20); left > 0; left--) {
      const header = take(MATRIX_HEADER_BYTES);
      const valueCount = view.getUint32(header + 8) * view.getUint32(header + 12);
      take(8 * Math.ceil((valueCount * view.getUint8(header + 7)) / 8));
      const matrixType = signatureAt(bytes, header);
      if (valueCount > 0 && PARTIAL_TYPES.includes(matrixType))
        matrices.push(matrixAt(view, header, matrixType));
    }
    if (wanted)
      yield { type, seconds: view.getFloat64(start + 8), stream: view.getInt32(start + 16), matrices };
  }
}

/** A whole file: one stream of 1TRC frames in float 32 and nothing else, which is all that some readers take. */
export function writeTrackFrames(frames: { seconds: number; values: Float32Array }[]): Uint8Array {
  const frameBytes = (values: Float32Array): number =>
    FRAME_HEADER_BYTES + MATRIX_HEADER_BYTES + values.byteLength;
  const bytes = new Uint8Array(
    frames.reduce((sum, { values }) => sum + frameBytes(values), FILE_HEADER_BYTES),
  );
  const view = new DataView(bytes.buffer);
  let at = 0;
  const putWords = (...words: (number | string)[]): void => {
    for (const word of words) {
      if (typeof word === 'string') bytes.set(new TextEncoder().encode(word), at);
      else view.setUint32(at, word);
      at += 4;
    }
  };

  putWords('SDIF', FILE_HEADER_BYTES - 8, FORMAT_VERSION, 1);
  for (const { seconds, values } of frames) {
    putWords('1TRC', frameBytes(values) - 8);
    view.setFloat64(at, seconds);
    at += 8;
    putWords(1, 1, '1TRC', FLOAT_32, values.length / 4, 4);
    values.forEach((value, index) => view.setFloat32(at + 4 * index, value));
    at += values.byteLength;
  }
  return bytes;
}

function matrixAt(view: DataView, header: number, type: string): PartialMatrix {
  const dataType = view.getUint32(header + 4);
  const columnCount = view.getUint32(header + 12);
  if (dataType !== FLOAT_32 && dataType !== FLOAT_64)
    throw damagedSdif(`a ${type} matrix does not hold floats`);
  if (columnCount < 3) throw damagedSdif(`a ${type} matrix has no amplitudes`);
  const value = (row: number, column: number): number => {
    if (column >= columnCount) return 0;
    const at = header + MATRIX_HEADER_BYTES + (row * columnCount + column) * dataType;
    return dataType === FLOAT_32 ? view.getFloat32(at) : view.getFloat64(at);
  };
  return { type, rowCount: view.getUint32(header + 8), value };
}

function signatureAt(bytes: Uint8Array, at: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + 4));
}
