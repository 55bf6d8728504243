import { describe, expect, it } from 'vitest';
import { analyze } from '../../src/analysis/analyze.js';
import { readAudio } from '../../src/audio-file/read.js';
import { renderSound } from '../../src/engine/render-sound.js';
import { decibels, peak, rms, snrDb, strongestHz } from '../support/measure.js';
import { lacks, sharedPath } from '../support/needs.js';
import {
  RATE,
  expectLevel,
  expectWithin,
  levelAt,
  makeEngine,
  partial,
  reference,
  soundOf,
  span,
  steadyNoise,
  strike,
  tones,
} from './fixtures.js';

const transposed = (sound, ratio) => ({
  ...sound,
  tracks: sound.tracks.map((track) => ({ ...track, carrierHz: Float64Array.of(track.carrierHz[0] * ratio) })),
});

/** A partial at full level from the first sample, so that its envelope has no corner. */
const steady = (hz, amplitude, seconds = 2) => ({
  ...partial(hz, amplitude),
  timesSeconds: Float64Array.of(0, seconds),
  envelopes: [Float32Array.of(amplitude, 0, amplitude, 0)],
});

describe('an untransformed sound', () => {
  it.each([20, 99.4, 440, 5000, 12_000, 21_000])('matches float64 to 90 dB at %d Hz', (hz) => {
    const sound = soundOf([{ ...steady(hz, 0.5), envelopes: [Float32Array.of(0.5, 0.1, -0.05, 0.3)] }]);
    expect(snrDb(reference(sound), strike(sound))).toBeGreaterThan(90);
    // Blocks that are not whole go through the sample loop instead of the shared spectrum.
    const { run, play } = makeEngine();
    play(sound);
    const samples = Array.from({ length: 400 }, () => [...run(120 / RATE)[0]]).flat();
    expect(snrDb(span(reference(sound), 0, 1), samples)).toBeGreaterThan(90);
  });

  it('keeps both channels, its rate and its length, and is silent before the onset', () => {
    const options = { onset: 0.1, seconds: 1, sampleRate: 44_100, decay: 3, right: -0.5 };
    const sound = tones(
      [
        [200, 0.4, { beatHz: 4, twin: 0.5 }],
        [1234, 0.2],
      ],
      options,
    );
    const { sampleRate, channels } = renderSound(sound);
    expect([sampleRate, channels.length, channels[0].length]).toEqual([44_100, 2, 44_100]);
    channels.forEach((samples, channel) => {
      expect(peak(samples.subarray(0, 4410))).toBe(0);
      expect(snrDb(reference(sound, channel), samples)).toBeGreaterThan(55);
    });
  });

  it('is aligned when the onset lies between two samples and a track starts later', () => {
    const onset = 0.01 + 0.4 / RATE;
    const late = partial(3100, 0.2, { onset: 0.3217 });
    const sound = soundOf([partial(5000, 0.4, { onset }), late], { onset });
    expect(snrDb(reference(sound), strike(sound))).toBeGreaterThan(55);
  });

  it('follows a wide mode whose carrier swings between knots three samples apart', () => {
    const times = Float64Array.from({ length: 8000 }, (_, knot) => (3 * knot) / RATE);
    const track = {
      ...partial(2000, 0.3),
      timesSeconds: times,
      carrierHz: Float32Array.from(
        times,
        (time) => 2000 + 900 * Math.sin(2100 * time) * Math.sin(530 * time),
      ),
      envelopes: [Float32Array.from([...times].flatMap((time) => [0.3 + 0.2 * Math.sin(3000 * time), 0]))],
    };
    const sound = soundOf([track], { seconds: 0.5 });
    expect(snrDb(reference(sound), strike(sound))).toBeGreaterThan(45);
  });

  it('keeps the phase of a gliding partial through a gap', () => {
    const track = {
      ...partial(500, 0.3),
      timesSeconds: Float64Array.of(0, 0.0101, 0.5003, 0.52, 1.0007, 1.01, 2),
      carrierHz: Float32Array.of(500, 510, 490, 490, 3000, 3000, 3020),
      envelopes: [Float32Array.of(0, 0, 0.3, 0, 0.2, 0.1, 0, 0, 0, 0, 0, 0.3, 0.1, 0)],
    };
    expect(snrDb(reference(soundOf([track])), strike(soundOf([track])))).toBeGreaterThan(55);
  });

  it('sounds the same whatever the size of the blocks', () => {
    const sound = tones(
      [
        [330, 0.3],
        [2500, 0.2],
      ],
      { decay: 2, seconds: 0.5 },
    );
    const { run, play } = makeEngine();
    play(sound);
    const samples = [];
    for (let size = 1; samples.length < sound.frameCount; size += 7) samples.push(...run(size / RATE)[1]);
    expect(snrDb(reference(sound), samples)).toBeGreaterThan(55);
  });

  it.each([22_050, 44_100, 96_000])('is in tune and as long on a device at %d Hz', (sampleRate) => {
    const { run, play } = makeEngine({ sampleRate });
    play(tones([[440, 0.5]], { seconds: 1 }));
    const [samples] = run(1.1);
    expectWithin(strongestHz(samples, sampleRate), 440, 0.01);
    expectWithin(samples.findLastIndex((sample) => sample !== 0) / sampleRate, 1.005, 0.005);
  });
});

describe('a transposed sound', () => {
  it('matches float64 to 90 dB with 32 partials', () => {
    const sound = soundOf(Array.from({ length: 32 }, (_, index) => steady(110 * (index + 1) ** 1.1, 0.02)));
    expect(snrDb(reference(transposed(sound, 2 ** (7 / 12))), strike(sound, { pitch: 7 }))).toBeGreaterThan(
      90,
    );
  });

  it.each([-24, 24])('holds nothing but its partials above −70 dB at %d semitones', (pitch) => {
    const rows = [
      [287, 0.3],
      [790, 0.2],
      [1530, 0.1],
      [4100, 0.1],
      [7000, 0.1],
      [11_000, 0.1],
    ];
    const sound = tones(rows, { decay: 3 });
    const wanted = transposed(sound, 2 ** (pitch / 12));
    wanted.tracks = wanted.tracks.filter((track) => track.carrierHz[0] < RATE / 2);
    const after = (samples) => span(samples, 0.01, 1.9);
    expect(snrDb(after(reference(wanted)), after(strike(sound, { pitch })))).toBeGreaterThan(70);
  });

  it('fades a partial out on its way up to the Nyquist frequency', () => {
    const levelOf = (hz) => rms(span(strike(tones([[hz / 2, 0.5]]), { pitch: 12 }), 0.1, 1)) * Math.SQRT2;
    expectLevel(levelOf(0.45 * RATE), 0.5);
    expectLevel(levelOf(0.475 * RATE), 0.25);
    expect(levelOf(0.495 * RATE)).toBe(0);
  });

  it('turns down the attack of bands that start in phase, when they are packed closer', () => {
    const sound = soundOf([{ ...steady(8000, 0.4), inPhaseSeconds: 0.04 }]);
    const lowered = strike(sound, { pitch: -12 });
    expectLevel(levelAt(lowered, 4000, 0.01, 0.004), 0.4 * 0.5 ** (0.5 * 0.75));
    expectLevel(levelAt(lowered, 4000, 0.1, 0.01), 0.4);
    expectLevel(levelAt(strike(sound, { pitch: 12 }), 16_000, 0.01, 0.004), 0.4);
  });
});

it('has not drifted in level or phase after an hour of freeze', () => {
  const sampleRate = 8000;
  const { engine, run, play } = makeEngine({ sampleRate, channelCount: 1 });
  play(soundOf([steady(300, 0.5)]), { values: { freeze: 1, pitch: 7 } });
  for (let minute = 0; minute < 60; minute++) run(60);
  const turnsPerFrame = (300 * 2 ** (7 / 12)) / sampleRate;
  const start = engine.frame;
  const [samples] = run(1);
  const phaseAt = (frame) => 2 * Math.PI * turnsPerFrame * (start + frame);
  expect(
    snrDb(
      Float64Array.from(samples, (_, frame) => 0.5 * Math.cos(phaseAt(frame))),
      samples,
    ),
  ).toBeGreaterThan(90);
});

describe('the noise part', () => {
  const edges = [1000, 1200, 1500, 2000];
  const sound = tones([[100, 0.1]], {
    onset: 0.1,
    noise: steadyNoise(edges, 0.05, { onset: 0.1, until: 1 }),
  });
  const noiseOf = (values) => {
    const tracks = strike(sound, values, { tracksOnly: true });
    return strike(sound, values).map((sample, frame) => sample - tracks[frame]);
  };

  it('starts with the strike, at its level, scaled by `noise`', () => {
    const noise = noiseOf({});
    expect(peak(span(noise, 0, 0.1))).toBe(0);
    expectLevel(rms(span(noise, 0.1, 1)), 0.05 * Math.sqrt(3), 0.5);
    expectLevel(rms(span(noiseOf({ noise: 2 }), 0.1, 1)), 0.1 * Math.sqrt(3), 0.5);
  });

  it('is multiplied by 1 − `mask`', () => {
    expectLevel(rms(span(noiseOf({ mask: 0.75 }), 0.1, 1)), 0.25 * 0.05 * Math.sqrt(3), 0.5);
  });

  it('differs from strike to strike, so four at once have four times the power', () => {
    const { engine, run } = makeEngine();
    const hiss = engine.addSound(soundOf([], { noise: steadyNoise(edges, 0.05) }));
    for (let voice = 0; voice < 4; voice++) engine.play({ sound: hiss, part: 1 });
    expectLevel(rms(run(1)[0]), 2 * 0.05 * Math.sqrt(3), 0.5);
  });

  it('keeps its power half way through a morph', () => {
    const hiss = soundOf([], { noise: steadyNoise(edges, 0.05) });
    expectLevel(rms(span(strike(hiss, { morph: 0.5 }, { target: hiss }), 0, 1)), 0.05 * Math.sqrt(3), 0.5);
  });

  it('follows pitch and stretch', () => {
    const noise = noiseOf({ pitch: 12, stretch: 2 });
    expectWithin(strongestHz(noise, RATE), 3000, 1000);
    expectLevel(rms(span(noise, 1.5, 2)), 0.05 * Math.sqrt(3), 0.7);
    expect(decibels(peak(span(noise, 2.1, 4)))).toBeLessThan(-100);
  });

  it('is scaled and delayed by the filter', () => {
    const noise = noiseOf({
      'filter-center': 1500,
      'filter-width': 20_000,
      'filter-gain': 2,
      'filter-delay': 0.5,
    });
    expect(decibels(peak(span(noise, 0, 0.57)))).toBeLessThan(-100);
    expectLevel(rms(span(noise, 0.6, 1.45)), 0.1 * Math.sqrt(3), 0.7);
  });
});

describe.skipIf(lacks('shared'))('an analysed recording', () => {
  it.each([
    ['BONANG/BBPL1', 'perceptual'],
    ['DRUMS/DLANG', 'perceptual'],
    ['SARON/SDPL1', 'emd'],
    ['SARON/SDPL1', 'ftt'],
  ])('%s by %s comes back as its tracks define it, to 45 dB', async (name, method) => {
    const { sampleRate, channels } = await readAudio(sharedPath('recordings', `${name}.wav`));
    const sound = analyze(
      { sampleRate, channels: channels.map((all) => all.slice(0, 0.6 * sampleRate)) },
      { method },
    );
    expect(snrDb(reference(sound), strike(sound, {}, { tracksOnly: true }))).toBeGreaterThan(45);
  });
});
