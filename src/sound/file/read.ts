import { MAX_NOISE_BANDS, MAX_TRACKS, type Noise, type Sound, type Track } from '../sound.js';
import { damaged, type ByteReader } from './bytes.js';
import { NOISE_STEP_DB, TICKS_PER_SAMPLE } from './units.js';

// Far beyond any recording, but near enough that whatever is computed from them stays finite.
const MAX_HZ = 1e6;
const MAX_SECONDS = 86_400;
const MAX_AMPLITUDE = 1e12;

type SoundHeader = Omit<Sound, 'tracks' | 'noise'>;

export function readBody(reader: ByteReader): Sound {
  const method = new TextDecoder().decode(Uint8Array.from({ length: reader.byte() }, () => reader.byte()));
  const sampleRate = within(reader.float64(), 1, MAX_HZ, 'the sample rate');
  const header: SoundHeader = {
    method,
    sampleRate,
    channelCount: within(reader.byte(), 1, 2, 'the number of channels') as 1 | 2,
    frameCount: within(reader.unsigned(), 1, MAX_SECONDS * sampleRate, 'the length'),
    onsetSeconds: within(reader.float64(), 0, MAX_SECONDS, 'the onset'),
    pitchHz: within(reader.float32(), 0, MAX_HZ, 'the pitch'),
  };
  within(header.onsetSeconds, 0, header.frameCount / sampleRate, 'the onset');
  const trackCount = within(reader.unsigned(), 0, MAX_TRACKS, 'the number of tracks');
  const tracks = Array.from({ length: trackCount }, () => readTrack(reader, header));
  const bandCount = within(reader.unsigned(), 0, MAX_NOISE_BANDS, 'the number of noise bands');
  return bandCount === 0
    ? { ...header, tracks }
    : { ...header, tracks, noise: readNoise(reader, header, bandCount) };
}

function readTrack(reader: ByteReader, header: SoundHeader): Track {
  const frequencyHz = within(reader.float32(), -MAX_HZ, MAX_HZ, 'a frequency');
  const levelDb = reader.float32();
  const excessDb = reader.float32();
  const inPhaseSeconds = within(reader.float32(), 0, MAX_SECONDS, 'a time');
  const timesSeconds = readTimes(reader, header, 2, 2 * header.channelCount);
  const gliding = within(reader.byte(), 0, 1, 'the kind of carrier') === 1;
  const carrierHz = new Float32Array(gliding ? timesSeconds.length : 1);
  for (let knot = 0; knot < carrierHz.length; knot++)
    carrierHz[knot] = within(reader.float32(), -MAX_HZ, MAX_HZ, 'a frequency');

  const step = reader.float32();
  const envelopes = Array.from({ length: header.channelCount }, () => {
    const envelope = new Float32Array(2 * timesSeconds.length);
    for (let at = 0, re = 0, im = 0; at < envelope.length; at += 2) {
      envelope[at] = within((re += reader.signed()) * step, -MAX_AMPLITUDE, MAX_AMPLITUDE, 'an amplitude');
      envelope[at + 1] = within(
        (im += reader.signed()) * step,
        -MAX_AMPLITUDE,
        MAX_AMPLITUDE,
        'an amplitude',
      );
    }
    return envelope;
  });
  const track: Track = { timesSeconds, carrierHz, envelopes, frequencyHz, levelDb, excessDb };
  return inPhaseSeconds > 0 ? { ...track, inPhaseSeconds } : track;
}

function readNoise(reader: ByteReader, header: SoundHeader, bandCount: number): Noise {
  const edgesHz = new Float32Array(bandCount + 1);
  for (let edge = 0; edge <= bandCount; edge++) {
    edgesHz[edge] = within(reader.float32(), 0, MAX_HZ, 'a band edge');
    if (edge > 0 && edgesHz[edge] <= edgesHz[edge - 1]) throw damaged('its noise bands are out of order');
  }
  const timesSeconds = readTimes(reader, header, 1, bandCount * header.channelCount);
  const loudest = within(reader.float32(), 0, MAX_AMPLITUDE, 'the noise level');
  const levelOf = Float32Array.from({ length: 256 }, (_, code) =>
    code === 0 ? 0 : loudest * 10 ** (((code - 255) * NOISE_STEP_DB) / 20),
  );
  const levels = Array.from({ length: header.channelCount }, () => {
    const channel = new Float32Array(timesSeconds.length * bandCount);
    for (let at = 0; at < channel.length; at++) channel[at] = levelOf[reader.byte()];
    return channel;
  });
  return { edgesHz, timesSeconds, levels };
}

/** `bytesEach` is the least that must follow for each time, so no count can claim memory that the file does not fill. */
function readTimes(reader: ByteReader, header: SoundHeader, fewest: number, bytesEach: number): Float64Array {
  const count = within(reader.unsigned(), fewest, Infinity, 'the number of knots');
  reader.require(count * (1 + bytesEach));
  const timesSeconds = new Float64Array(count);
  timesSeconds[0] = within(reader.float64(), header.onsetSeconds - 1e-9, MAX_SECONDS, 'a time');
  for (let index = 1, ticks = 0; index < count; index++) {
    ticks += within(reader.unsigned(), 1, Infinity, 'a time');
    timesSeconds[index] = timesSeconds[0] + ticks / (header.sampleRate * TICKS_PER_SAMPLE);
  }
  within(timesSeconds[count - 1], 0, MAX_SECONDS, 'a time');
  return timesSeconds;
}

function within(value: number, min: number, max: number, what: string): number {
  if (!(value >= min && value <= max)) throw damaged(`${what} is out of range`);
  return value;
}
