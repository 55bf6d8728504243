import fc from 'fast-check';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { getHeapStatistics } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';
import { MAX_SCHEDULED } from '../../src/engine/layout.js';
import { PARAMETERS, TRACK_PARAMETERS } from '../../src/engine/parameters.js';
import { renderSound } from '../../src/engine/render-sound.js';
import { Renderer } from '../../src/engine/renderer.js';
import { OmbakError } from '../../src/errors.js';
import { packagePath } from '../../src/io/package-path.js';
import { peak, snrDb } from '../support/measure.js';
import {
  RATE,
  expectLevel,
  levelAt,
  makeEngine,
  partial,
  reference,
  soundOf,
  steadyNoise,
  tones,
} from './fixtures.js';

const PART = { part: 1 };
const note = tones([[500, 0.25]]);

describe('any sequence of commands', () => {
  const sounds = [
    tones(
      [
        [200, 0.5, { beatHz: 5, twin: 1 }],
        [15_000, 0.5],
      ],
      { seconds: 0.3, right: -1 },
    ),
    tones(
      Array.from({ length: 9 }, (_, index) => [90 * index, 0.1]),
      { seconds: 0.012 },
    ),
    soundOf([], { noise: steadyNoise([0, 50, 20_000], 0.3) }),
  ];
  const wild = fc.oneof(
    fc.double(),
    fc.constantFrom(NaN, Infinity, -Infinity, 0, 1),
    fc.double({ min: -2, max: 2 }),
  );
  const step = fc.record({
    what: fc.nat(11),
    which: fc.nat(999),
    value: wild,
    ramp: fc.option(wild, { nil: undefined }),
    later: fc.nat(600),
  });

  function give(engine, handles, { what, which, value, ramp, later }) {
    const scope = which % 3 ? { part: 1 + (which % 2) } : { voice: 1 + (which % 7) };
    const change = { rampSeconds: ramp, frame: later % 5 ? engine.frame + later : value };
    const { name } = PARAMETERS[which % PARAMETERS.length];
    const sound = handles[which % 3];
    if (what < 3)
      engine.play({
        sound,
        part: 1 + (which % 2),
        values: { [name]: value },
        target: handles[later % 3],
        key: later % 3,
        held: later % 7 === 0,
        layers: which % 5 ? [] : [{ sound, gain: value, semitones: ramp, group: 1, offBy: later % 2 }],
        ...change,
      });
    else if (what < 8) engine.set(scope, name, value, change);
    else if (what === 8) engine.setTrack(scope, later % 10, TRACK_PARAMETERS[which % 3].name, value, change);
    else if (what === 9) engine.retune(1 + (which % 7), value, change);
    else if (what === 10) engine.setMasterGain(value, change);
    else {
      engine.freeSound(sound);
      handles[which % 3] = engine.addSound(sounds[which % 3]);
    }
  }

  it('leaves the output finite and within full scale, and the engine able to play', () => {
    const property = fc.property(fc.array(step, { minLength: 40, maxLength: 120 }), (steps) => {
      const { engine, run, play } = makeEngine({ limiter: true, voices: 4 });
      const handles = sounds.map((sound) => engine.addSound(sound));
      for (const one of steps) {
        try {
          give(engine, handles, one);
        } catch (error) {
          if (!(error instanceof OmbakError)) throw error;
        }
        for (const samples of run(0.004)) expect(peak(samples)).toBeLessThanOrEqual(1);
        expect(engine.voices().filter(({ level, position }) => !Number.isFinite(level + position))).toEqual(
          [],
        );
      }
      engine.panic();
      for (const part of [1, 2]) engine.set({ part }, 'solo', 0);
      engine.setMasterGain(1);
      run(0.05);
      play(note, { part: 16 });
      expect(levelAt(run(2)[0], 500, 1.9)).toBeGreaterThan(0.24);
    });
    fc.assert(property, { numRuns: 60 });
  });
});

describe('refusals', () => {
  it('name their cause', () => {
    const { engine, play } = makeEngine();
    expect(() => play(note, { part: 17 })).toThrow('a part must be a whole number from 1 to 16');
    expect(() => engine.set(PART, 'constructor', 1)).toThrow('there is no parameter "constructor"');
    expect(() => engine.setTrack(PART, 256, 'gain', 1)).toThrow('a track index must be');
    expect(() => engine.addSound(soundOf([partial(NaN, 0.5)]))).toThrow('the sound is damaged');
    expect(() => renderSound(note, { seconds: 1e6 })).toThrow('too long to render');
  });

  it('stop scheduled events at their limit, while changes at once and panic still work', () => {
    const { engine, run, play } = makeEngine();
    for (let count = 0; count < MAX_SCHEDULED; count++) engine.set(PART, 'gain', 0, { frame: RATE + count });
    expect(() => engine.damp(PART, { frame: RATE })).toThrow('too many events are scheduled');
    engine.panic();
    play(note, { frame: 100 });
    expectLevel(levelAt(run(1.5)[0], 500, 1.3), 0.25);
    expect(engine.stats().pending).toBe(0);
  });
});

describe('sound memory', () => {
  it('is bounded, and comes back when a sound is freed even with no renderer running', () => {
    const { engine, run } = makeEngine({ maxSoundBytes: 5000 });
    let sound = engine.addSound(note);
    expect(() => engine.addSound(note)).toThrow('sound memory is full');
    for (let round = 0; round < 50; round++) {
      engine.freeSound(sound);
      sound = engine.addSound(note);
    }
    engine.play({ sound, part: 1 });
    expectLevel(levelAt(run(0.2)[0], 500, 0.1), 0.25);
    engine.freeSound(sound);
    run(0.02);
    expect(engine.stats()).toMatchObject({ voices: 0, soundBytes: 0 });
  });

  it("a freed sound's scheduled strikes do not play the sound that takes its place", () => {
    const { engine, run } = makeEngine();
    const sound = engine.addSound(note);
    engine.play({ sound, part: 1, frame: 0.1 * RATE });
    engine.freeSound(sound);
    run(0.02);
    engine.addSound(note);
    expect(() => engine.play({ sound, part: 1 })).toThrow('that sound is not loaded');
    expect(peak(run(0.2)[0])).toBe(0);
  });
});

describe('under a flood', () => {
  function flood(engine) {
    const sound = engine.addSound(tones([[500, 0.02]], { seconds: 1 }));
    engine.set(PART, 'freeze', 1);
    for (let count = 1; count <= 200_000; count++) {
      engine.set(PART, 'gain', count / 100_000);
      if (count % 20_000 === 0) engine.play({ sound, part: 1, values: { shift: count / 200 } });
    }
  }

  function expectAllTenAtTheLastGain(run) {
    const [samples] = run(0.5);
    for (let strike = 1; strike <= 10; strike++)
      expectLevel(levelAt(samples, 500 + 100 * strike, 0.3, 0.2), 0.04);
  }

  it('with no renderer running, the last value wins and no strike is lost', () => {
    const { engine, run } = makeEngine();
    flood(engine);
    expectAllTenAtTheLastGain(run);
  });

  it('with a renderer in another thread, the same holds, even when that thread is ended', async () => {
    const { engine } = makeEngine();
    const source = `
      const { parentPort, workerData } = require('node:worker_threads');
      import(workerData.url).then(({ Renderer }) => {
        const renderer = new Renderer(workerData.share);
        const outputs = [new Float32Array(128), new Float32Array(128)];
        setInterval(() => renderer.render(outputs, 128), 2);
        parentPort.postMessage('running');
      });`;
    const url = pathToFileURL(packagePath('dist/src/engine/renderer.js')).href;
    const worker = new Worker(source, { eval: true, workerData: { url, share: engine.share } });
    await once(worker, 'message');
    await expect.poll(() => engine.frame).toBeGreaterThan(0);
    flood(engine);
    await expect.poll(() => engine.stats().voices, { timeout: 30_000 }).toBe(10);
    await worker.terminate();
    expectAllTenAtTheLastGain((seconds) => {
      const samples = new Float32Array(seconds * RATE);
      new Renderer(engine.share).render([samples], samples.length);
      return [samples];
    });
  });
});

it('rendering leaves nothing for the garbage collector', () => {
  const { renderer, play } = makeEngine({ limiter: true });
  play(note, { values: { freeze: 1 } });
  const outputs = [new Float32Array(130), new Float32Array(130)];
  const blocks = 20_000;
  const growth = () => {
    const before = getHeapStatistics().used_heap_size;
    for (let block = 0; block < blocks; block++) renderer.render(outputs, 130);
    return Math.abs(getHeapStatistics().used_heap_size - before);
  };
  // Compiling this loop takes some memory in one round or another. Garbage from rendering would show in all.
  expect(Math.min(growth(), growth(), growth(), growth())).toBeLessThan(blocks);
  expect(peak(outputs[0])).toBeGreaterThan(0.2);
});

it('a new renderer goes on exactly where the last one stopped', () => {
  const { engine, play } = makeEngine();
  play(note);
  const samples = new Float32Array(RATE);
  for (let start = 0; start < RATE; start += 12_000) {
    new Renderer(structuredClone(engine.share)).render([samples.subarray(start)], 12_000);
  }
  expect(snrDb(reference(note).subarray(0, RATE), samples)).toBeGreaterThan(60);
});
