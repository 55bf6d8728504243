import { OmbakError } from '../../errors.js';
import type { Sound } from '../sound.js';
import { ByteReader, ByteWriter, crc32, damaged } from './bytes.js';
import { readBody } from './read.js';
import { writeBody } from './write.js';

// docs/sound-format.md describes the layout.
const MAGIC: Uint8Array = Uint8Array.of(0x89, ...new TextEncoder().encode('OMBAK\r\n'));
const VERSION = 1;
const [VERSION_AT, LENGTH_AT, CHECKSUM_AT, BODY_AT] = [8, 12, 16, 20];

export function isSoundFile(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, at) => bytes[at] === byte);
}

/** The bytes of a `.ombak` file. */
export function encodeSound(sound: Sound): Uint8Array {
  const writer = new ByteWriter();
  writeBody(writer, sound);
  const body = writer.bytes();
  const bytes = new Uint8Array(BODY_AT + body.length);
  const header = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  header.setUint32(VERSION_AT, VERSION, true);
  header.setUint32(LENGTH_AT, body.length, true);
  header.setUint32(CHECKSUM_AT, crc32(body), true);
  bytes.set(body, BODY_AT);
  return bytes;
}

/** The sound in a `.ombak` file. Whatever the bytes, the result is a valid Sound or an OmbakError. */
export function decodeSound(bytes: Uint8Array): Sound {
  if (!isSoundFile(bytes)) throw new OmbakError('this is not an Ombak sound file');
  if (bytes.length < BODY_AT) throw damaged('it is cut off');
  const header = new DataView(bytes.buffer, bytes.byteOffset, BODY_AT);
  const version = header.getUint32(VERSION_AT, true);
  if (version !== VERSION)
    throw new OmbakError(`the sound file has format version ${version}; this Ombak reads version ${VERSION}`);
  const length = header.getUint32(LENGTH_AT, true);
  if (BODY_AT + length > bytes.length) throw damaged('it is cut off');
  const body = bytes.subarray(BODY_AT, BODY_AT + length);
  if (crc32(body) !== header.getUint32(CHECKSUM_AT, true)) throw damaged('its checksum does not match');
  return readBody(new ByteReader(body));
}
