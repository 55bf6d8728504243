import { join } from 'node:path';
import { encodeSound } from '../../src/sound/file/file.js';
import { finishSound } from '../../src/sound/finish.js';
import { RATE, makeRig } from '../control/rig.js';
import { folderWith } from '../files/support.js';
import { scratchFolder } from '../support/cli.js';
import { decibels, rms, strongestHz } from '../support/measure.js';

export const PELOG = [287.5, 310.7, 341.5, 400.9, 427.8, 459.1, 499.4];
export const SLENDRO = [260.4, 301.7, 344.5, 398.6, 452.7];
/** Two octaves of a five-tone pelog, from dong. */
export const SELISIR = [302, 331, 415, 442, 560, 606, 664, 832, 886, 1123];
export const SOLFEGE = [
  'DONG1',
  'DENG1',
  'DUNG1',
  'DANG1',
  'DING2',
  'DONG2',
  'DENG2',
  'DUNG2',
  'DANG2',
  'DING3',
];

export const sharp = (hz, cents) => hz * 2 ** (cents / 1200);

/**
 * A struck bar as a sound file. Its partials are [ratio, dB], it falls by 30 dB in `ring` seconds, and `pitchHz` is
 * what the analysis is supposed to have read.
 */
export function bar(
  hz,
  {
    db = -12,
    ring = 2,
    seconds = ring,
    partials = [
      [2.76, -12],
      [5.4, -20],
    ],
    pitchHz = hz,
  } = {},
) {
  const timesSeconds = Float64Array.from({ length: 41 }, (_, knot) => (seconds * knot) / 40);
  const curves = [[1, 0], ...partials].map(([ratio, relativeDb]) => ({
    timesSeconds,
    carrierHz: Float32Array.of(ratio * hz),
    envelopes: [
      Float32Array.from(
        [...timesSeconds].flatMap((time) => [0, -(10 ** ((db + relativeDb - (30 * time) / ring) / 20))]),
      ),
    ],
  }));
  const source = { method: 'perceptual', sampleRate: RATE, channelCount: 1, onsetSeconds: 0 } as const;
  return encodeSound(finishSound({ ...source, frameCount: Math.round(seconds * RATE), pitchHz }, curves));
}

/** A clip of 0.1 s, as a hand on the bar leaves it. */
export const clip = (hz, options = {}) => bar(hz, { ring: 0.1, ...options });

/** Files by name, one for each pitch. `make` gives [name, bytes] pairs for a pitch and its place, from 0. */
export const filesOf = (pitches, make) =>
  Object.fromEntries(
    pitches.flatMap(make).map(([name, bytes]) => [name.includes('.') ? name : `${name}.ombak`, bytes]),
  );

/** A rig that has been started on a folder of these files, or on one `entry` in it. */
export async function rigWith(files, { entry = '', ...options } = {}) {
  const rig = await makeRig({ home: scratchFolder(), load: false, ...options });
  const folder = folderWith(files, 'set');
  const { state } = rig.dispatcher;
  const notices = [];
  state.notice = (text) => notices.push(text);
  state.folders.admit(folder);
  await state.loader.loadNamed({ path: join(folder, entry) });
  return { ...rig, ...playerOf(rig), folder, notices };
}

export function playerOf({ bank, engine, dispatcher, send, listenToBoth }) {
  /** The sounds of each key of a kit. */
  const keysOf = (name) =>
    bank.playableKit(name).keys.map(({ regions }) => regions.map(({ sound }) => sound));
  /** Sends a message into silence, and gives what is heard of it in `seconds`. */
  const hearFor = (seconds, ...message) => {
    send('/panic');
    listenToBoth(0.03);
    const answers = send(...message);
    if (answers.length > 0) throw new Error(answers.join());
    const start = listenToBoth(0.005);
    const names = dispatcher.state.sounds.namesByHandle();
    const sounds = engine.voices().map(({ sound }) => names.get(sound));
    const rest = listenToBoth(seconds - 0.005);
    const [left, right] = start.map((samples, side) => Float32Array.from([...samples, ...rest[side]]));
    const db = decibels(Math.hypot(rms(left), rms(right)) / Math.SQRT2);
    return {
      sounds,
      left,
      right,
      db,
      get hz() {
        return strongestHz(left, RATE);
      },
    };
  };
  return { keysOf, hearFor, hear: (...message) => hearFor(0.2, ...message) };
}
