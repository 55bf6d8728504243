import { OmbakError } from '../errors.js';
import type { ByteSource } from '../io/byte-source.js';
import { openAiff } from './aiff.js';
import { openCaf } from './caf.js';
import { openFlac } from './flac.js';
import { MP3_OPENING_BYTES, findFirstPacket, openMp3 } from './mp3.js';
import { openOgg } from './ogg.js';
import { checkLimits, unreadable, type Recording } from './recording.js';
import { openWav } from './wav.js';

type HeaderReader = (source: ByteSource) => Promise<Recording>;

const SIGNATURES: [RegExp, HeaderReader][] = [
  [/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s, openWav],
  [/^FORM.{4}AIF[FC]/s, openAiff],
  [/^caff/, openCaf],
  [/^fLaC/, openFlac],
  [/^OggS/, openOgg],
];

/** Formats that are not read, by their first bytes, so that the error can name them. */
const UNSUPPORTED_SIGNATURES: [RegExp, string][] = [
  [/^.{4}ftyp/s, 'MP4 or M4A audio (AAC, Apple Lossless)'],
  [/^\xff[\xf0\xf1\xf8\xf9]/, 'AAC audio'],
  [/^riff/, 'Wave64 audio'],
  [/^\.snd/, 'Sun or NeXT audio'],
  [/^wvpk/, 'WavPack audio'],
  [/^0&\xb2u/, 'Windows Media audio'],
  [/^.E\xdf\xa3/s, 'WebM or Matroska audio'],
];

/** Reads the header, telling the format by content, and refuses what is past a limit. */
export async function openRecording(file: ByteSource): Promise<Recording> {
  if (file.length === 0) throw new OmbakError('the file is empty');
  const source = await skipTag(file);
  const opening = await source.read(0, MP3_OPENING_BYTES);
  const open = readerFor(opening);
  if (!open) throw refusalOf(opening.toString('latin1', 0, 64));
  const recording = await open(source);
  checkLimits(recording, recording.frameCount);
  return recording;
}

export async function isRecording(file: ByteSource): Promise<boolean> {
  return readerFor(await (await skipTag(file)).read(0, MP3_OPENING_BYTES)) !== undefined;
}

function readerFor(opening: Buffer): HeaderReader | undefined {
  const text = opening.toString('latin1', 0, 12);
  const signed = SIGNATURES.find(([signature]) => signature.test(text));
  if (signed) return signed[1];
  return !UNSUPPORTED_SIGNATURES.some(([signature]) => signature.test(text)) && findFirstPacket(opening)
    ? openMp3
    : undefined;
}

function refusalOf(opening: string): OmbakError {
  if (opening.startsWith('version https://git-lfs')) {
    return new OmbakError('it is a Git LFS pointer: fetch the recording with "git lfs pull"');
  }
  const stranger = UNSUPPORTED_SIGNATURES.find(([signature]) => signature.test(opening));
  if (stranger) return unreadable(stranger[1]);
  return new OmbakError('it is not a WAV, AIFF, CAF, FLAC, MP3 or Ogg recording');
}

/** Taggers put ID3v2, often with a picture, in front of MP3 and even FLAC. Its size has seven bits a byte. */
async function skipTag(file: ByteSource): Promise<ByteSource> {
  const header = await file.read(0, 10);
  if (header.length < 10 || header.toString('latin1', 0, 3) !== 'ID3') return file;
  const footerBytes = header[5] & 0x10 ? 10 : 0;
  const start = 10 + header.subarray(6).reduce((size, byte) => size * 128 + (byte & 127), 0) + footerBytes;
  return {
    length: Math.max(0, file.length - start),
    read: (offset, length) => file.read(start + offset, length),
  };
}
