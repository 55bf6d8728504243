import type { ByteSource } from '../io/byte-source.js';
import { runCodec, type Codec } from './codec.js';
import { readStreamInfo } from './flac.js';
import { damagedHeader, unreadable, type AudioFormat, type Decoded, type Recording } from './recording.js';

// RFC 3533, §6.
const PAGE_HEADER_BYTES = 27;
const MAX_PAGE_BYTES = 65_307;
const LAST_PAGE = 4;

/** Vorbis or FLAC in Ogg. */
export async function openOgg(source: ByteSource): Promise<Recording> {
  const firstPage = await source.read(0, 512);
  const { shape, load } = identify(firstPage.subarray(PAGE_HEADER_BYTES + (firstPage[26] ?? 0)));
  const { frameCount, ended } = await readEnd(source);
  const decode = async (): Promise<Decoded> => {
    const codec = await (await load()).decoder();
    const channels = await runCodec(codec, source, { ...shape, format: 'Ogg', start: 0 });
    return { channels, cutOff: !ended || channels[0].length < frameCount };
  };
  return { ...shape, frameCount, decode };
}

function identify(packet: Buffer): { shape: AudioFormat; load(): Promise<{ decoder(): Promise<Codec> }> } {
  if (packet.length < 16) throw damagedHeader('Ogg');
  const name = packet.toString('latin1', 0, 8);
  if (name.startsWith('\x01vorbis')) {
    const shape = { channelCount: packet[11], sampleRate: packet.readUInt32LE(12) };
    return { shape, load: () => import('@audio/decode-vorbis') };
  }
  if (name.startsWith('\x7fFLAC')) {
    return { shape: readStreamInfo(packet.subarray(9)), load: () => import('@audio/decode-flac') };
  }
  throw unreadable(name === 'OpusHead' ? 'Ogg Opus' : 'Ogg that holds neither Vorbis nor FLAC');
}

/** Each page tells how many frames have been coded up to its end, or -1 if none ends on it. */
async function readEnd(source: ByteSource): Promise<{ frameCount: number; ended: boolean }> {
  const tail = await source.read(Math.max(0, source.length - 2 * MAX_PAGE_BYTES), 2 * MAX_PAGE_BYTES);
  let end = { frameCount: 0, ended: false };
  for (let at = tail.indexOf('OggS\0'); at >= 0; at = tail.indexOf('OggS\0', at + 1)) {
    if (at + PAGE_HEADER_BYTES > tail.length) break;
    const frameCount = Number(tail.readBigInt64LE(at + 6));
    if (frameCount >= 0) end = { frameCount, ended: Boolean(tail[at + 5] & LAST_PAGE) };
  }
  return end;
}
