import type { ByteSource } from '../io/byte-source.js';
import { runCodec } from './codec.js';
import { checkLimits, damagedHeader, type AudioFormat, type Decoded, type Recording } from './recording.js';

// ISO 11172-3, §2.4.2.3, and ISO 13818-3 for the lower rates: kbit/s by index.
const MPEG1_LAYER2 = [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const MPEG1_LAYER3 = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2 = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MPEG1_RATES = [44_100, 48_000, 32_000];
/** By version: 2.5, reserved, 2 and 1. */
const RATE_DIVISORS = [4, 0, 2, 1];

/** Enough for a frame cut in two and three whole ones, also of the largest kind. */
export const MP3_OPENING_BYTES = 8192;
const BLOCK_BYTES = 1 << 16;

/** What MPEG calls a frame; a frame here is one sample of each channel. */
interface Packet extends AudioFormat {
  bytes: number;
  frameCount: number;
}

function packetAt(bytes: Buffer, at: number): Packet | undefined {
  if (at + 4 > bytes.length || bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return undefined;
  const divisor = RATE_DIVISORS[(bytes[at + 1] >> 3) & 3];
  const layer = 4 - ((bytes[at + 1] >> 1) & 3);
  const kilobits = (divisor > 1 ? MPEG2 : layer === 2 ? MPEG1_LAYER2 : MPEG1_LAYER3)[bytes[at + 2] >> 4];
  const rate = MPEG1_RATES[(bytes[at + 2] >> 2) & 3];
  if (!divisor || !kilobits || !rate || (layer !== 2 && layer !== 3)) return undefined;
  const sampleRate = rate / divisor;
  const frameCount = layer === 3 && divisor > 1 ? 576 : 1152;
  return {
    sampleRate,
    channelCount: bytes[at + 3] >> 6 === 3 ? 1 : 2,
    frameCount,
    bytes: Math.floor((frameCount * kilobits * 125) / sampleRate) + ((bytes[at + 2] >> 1) & 1),
  };
}

/** MP3 has no signature, and other data often looks like one packet, so it takes three in a row. */
export function findFirstPacket(opening: Buffer): (Packet & { offset: number }) | undefined {
  for (let offset = opening.indexOf(0xff); offset >= 0; offset = opening.indexOf(0xff, offset + 1)) {
    const first = packetAt(opening, offset);
    const second = first && packetAt(opening, offset + first.bytes);
    if (!first || second?.sampleRate !== first.sampleRate) continue;
    const thirdAt = offset + first.bytes + second.bytes;
    if (
      packetAt(opening, thirdAt)?.sampleRate === first.sampleRate ||
      (offset === 0 && thirdAt >= opening.length)
    ) {
      return { ...first, offset };
    }
  }
  return undefined;
}

/** MPEG audio, layers II and III. The codec removes the encoder's delay and padding where a LAME tag gives them. */
export async function openMp3(source: ByteSource): Promise<Recording> {
  const opening = await source.read(0, MP3_OPENING_BYTES);
  const first = findFirstPacket(opening);
  if (!first) throw damagedHeader('MP3');
  const { sampleRate, channelCount, offset: start } = first;
  const { packets, end } = await countPackets(source, first, start);
  const cutOff =
    end > source.length || packets < declaredPackets(opening.subarray(start, start + first.bytes));
  const decode = async (): Promise<Decoded> => {
    const { decoder } = await import('@audio/decode-mp3');
    const stream = { sampleRate, channelCount, format: 'MP3', start, end };
    return { channels: await runCodec(await decoder(), source, stream), cutOff };
  };
  return { sampleRate, channelCount, frameCount: packets * first.frameCount, decode };
}

/** Hops from header to header, since a variable bit rate hides the length. Tags may follow `end`. */
async function countPackets(
  source: ByteSource,
  first: Packet,
  start: number,
): Promise<{ packets: number; end: number }> {
  let packets = 0;
  let end = start;
  // A whole block without a packet is no longer audio.
  for (let offset = start; offset + 4 <= source.length && offset - end < BLOCK_BYTES;) {
    const block = await source.read(offset, BLOCK_BYTES);
    let at = 0;
    do {
      const packet = packetAt(block, at);
      const fits = packet?.sampleRate === first.sampleRate && packet.frameCount === first.frameCount;
      if (fits && (offset + at === end || packetAt(block, at + packet.bytes))) {
        packets++;
        at += packet.bytes;
        end = offset + at;
      } else at++;
    } while (at + 4 <= block.length);
    offset += at;
    checkLimits(first, packets * first.frameCount);
  }
  return { packets, end };
}

/** From the Xing or Info tag that encoders put in the first packet. */
function declaredPackets(packet: Buffer): number {
  const at = packet.toString('latin1', 0, 44).search(/Xing|Info/);
  return at >= 0 && at + 12 <= packet.length && packet[at + 7] & 1 ? packet.readUInt32BE(at + 8) : 0;
}
