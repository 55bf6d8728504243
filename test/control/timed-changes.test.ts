import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { amplitudeAt, cents } from '../support/measure.js';
import { BARS, LEVEL, RATE, makeRig } from './rig.js';

/** A rig that can also send a message for a later moment, as a timetagged bundle does. */
async function timedRig() {
  const rig = await makeRig();
  const sendAt = (seconds, address, ...args) => rig.connection.dispatch({ address, args }, seconds * RATE);
  const reported = (address) => rig.dispatcher.read(address)[0];
  return { ...rig, sendAt, reported };
}

const semitonesHeard = (rig) => cents(rig.pitchHz(), 440) / 100;

describe('what is reported is what sounds', () => {
  it('after a /panic that comes before timed changes are due', async () => {
    const rig = await timedRig();
    rig.sendAt(0.1, '/part/1/pitch', 12);
    rig.sendAt(0.1, '/master/gain', 0.5);
    rig.send('/panic');
    rig.listen(0.2);
    rig.send('/part/1/strike');
    expect(semitonesHeard(rig)).toBeCloseTo(rig.reported('/part/1/pitch'), 2);
    const hz = 440 * 2 ** (rig.reported('/part/1/pitch') / 12);
    expect(amplitudeAt(rig.listen(0.2), RATE, hz)).toBeCloseTo(LEVEL * rig.reported('/master/gain'), 3);
  });

  it('when a change for now arrives after one for later', async () => {
    const rig = await timedRig();
    rig.sendAt(0.1, '/part/1/pitch', 12);
    rig.send('/part/1/pitch', 5);
    rig.send('/part/1/strike');
    rig.listen(0.2);
    expect([semitonesHeard(rig), rig.reported('/part/1/pitch')]).toEqual([expect.closeTo(12, 2), 12]);
  });

  it('when a voice is changed before its timed strike', async () => {
    const rig = await timedRig();
    rig.sendAt(0.1, '/play', 'tone', 'id', 'a');
    rig.send('/voice/a/pitch', 7);
    rig.listen(0.2);
    expect([semitonesHeard(rig), rig.reported('/voice/a/pitch')]).toEqual([expect.closeTo(7, 2), 7]);
  });

  it("when a part's later change replaces a voice's own value", async () => {
    const rig = await timedRig();
    rig.send('/play', 'tone', 'id', 'a', 'dilate', 2);
    rig.listen(0.1);
    rig.send('/part/1/dilate', 0.5);
    const overtoneHz = 440 * (1230 / 440) ** 0.5;
    expect(amplitudeAt(rig.listen(0.3).subarray(RATE / 10), RATE, overtoneHz)).toBeCloseTo(LEVEL / 2, 2);
    expect(rig.reported('/voice/a/dilate')).toBe(0.5);
  });
});

describe('a reset or a recall', () => {
  const PART = { part: 1 };

  it('ends a slow glide that was already on its way to the same value', async () => {
    const rig = await timedRig();
    for (const address of ['/part/1/pitch', '/part/1/track/2/detune']) {
      rig.send(address, 12);
      rig.listen(0.1);
      rig.send(address, 0, 60);
    }
    rig.send('/part/1/reset');
    rig.send('/part/1/strike');
    expect(semitonesHeard(rig)).toBeCloseTo(0, 2);
    expect(rig.engine.currentTrackValue(PART, 1, 'detune')).toBe(0);
  });

  it('arrives in its own time when the same preset is still gliding in', async () => {
    const rig = await timedRig();
    rig.send('/master/gain', 0.5);
    await rig.finish('/preset/save', 'soft');
    rig.send('/master/gain', 1);
    rig.listen(0.1);
    await rig.finish('/preset/recall', 'soft', 60);
    await rig.finish('/preset/recall', 'soft', 0.2);
    rig.listen(0.1);
    expect(rig.engine.currentMasterGain()).toBeCloseTo(0.75, 6);
  });

  it.each(['/part/1/mute', '/part/2/solo'])(
    'brings back a part that %s was slowly letting in',
    async (address) => {
      const rig = await timedRig();
      rig.send(address, 1);
      rig.send('/part/1/strike');
      rig.listen(0.1);
      rig.send(address, 0, 60);
      rig.send('/part/*/reset');
      rig.listen(0.1);
      expect(amplitudeAt(rig.listen(0.2), RATE, 440)).toBeCloseTo(LEVEL, 3);
    },
  );

  it('acts now although the same value is on its way for later', async () => {
    const rig = await timedRig();
    rig.send('/part/1/pitch', 12);
    rig.sendAt(1, '/part/1/pitch', 0);
    rig.send('/part/1/reset');
    rig.send('/part/1/strike');
    expect(semitonesHeard(rig)).toBeCloseTo(0, 2);
  });

  it('for later also undoes what is changed while it waits, but not what follows it', async () => {
    const rig = await timedRig();
    rig.sendAt(0.1, '/part/1/reset');
    rig.sendAt(0.1, '/part/1/gain', 0.5);
    rig.send('/part/1/pitch', 12);
    rig.send('/part/1/gain', 2);
    rig.listen(0.2);
    expect(['pitch', 'gain'].map((name) => rig.engine.currentValue(PART, name))).toEqual([0, 0.5]);
    expect(['/part/1/pitch', '/part/1/gain'].map(rig.reported)).toEqual([0, 0.5]);
  });

  it('is reported by a voice whose own value it replaces in the same instant', async () => {
    const rig = await timedRig();
    rig.send('/part/1/dilate', 0.5);
    rig.send('/play', 'tone', 'id', 'a', 'dilate', 2);
    rig.send('/part/1/reset');
    expect(amplitudeAt(rig.listen(0.3).subarray(RATE / 10), RATE, 1230)).toBeCloseTo(LEVEL / 2, 2);
    expect(rig.reported('/voice/a/dilate')).toBe(1);
  });
});

describe('a mute', () => {
  it("is at once while another part's solo slowly fades the part, and leaves other fades alone", async () => {
    const rig = await timedRig();
    rig.send('/part/1/strike');
    rig.send('/play', 'ji', 'part', 3);
    rig.send('/part/2/solo', 1, 600);
    rig.listen(0.1);
    rig.send('/part/1/mute', 1);
    rig.send('/part/3/mute', 0);
    const samples = rig.listen(0.4).subarray(RATE / 10);
    expect([440, BARS.ji].map((hz) => amplitudeAt(samples, RATE, hz))).toEqual([
      expect.closeTo(0, 3),
      expect.closeTo(LEVEL, 2),
    ]);
  });
});

describe('/panic', () => {
  const CHANGES = [
    ['/master/gain', 0.5, 1],
    ['/part/1/pitch', 12, 0],
    ['/part/1/track/1/detune', 100, 0],
    ['/voice/a/pitch', 7, 0],
    ['/part/1/sound', 'ji', 'tone'],
    ['/part/1/target', 'nem', ''],
    ['/part/1/tuning', 'pelog', 'measured'],
    ['/part/1/stroke', 'damped', 'open'],
  ];

  it.each([0, 0.05])('at %f s drops the changes for later, and tells the subscribers', async (seconds) => {
    const rig = await timedRig();
    const watcher = rig.connect();
    watcher.send('/subscribe');
    rig.send('/play', 'tone', 'id', 'a');
    for (const [address, value] of CHANGES) rig.sendAt(0.1, address, value);
    watcher.send('/sync');
    rig.sendAt(seconds, '/panic');
    const told = watcher.send('/sync');
    for (const [address, , before] of CHANGES) {
      expect(rig.reported(address)).toBe(before);
      expect(told).toContainEqual([address, before]);
    }
    rig.listen(0.2);
    rig.send('/part/1/strike');
    expect(amplitudeAt(rig.listen(0.3).subarray(RATE / 10), RATE, 440)).toBeCloseTo(LEVEL, 3);
  });

  it('for later spares what is due before it and what is sent after it', async () => {
    const rig = await timedRig();
    rig.sendAt(0.05, '/part/1/pitch', 3);
    rig.sendAt(0.05, '/part/1/sound', 'ji');
    for (const address of ['/part/1/pitch', '/part/1/shift']) rig.sendAt(0.15, address, 12);
    rig.sendAt(0.15, '/part/1/sound', 'nem');
    rig.sendAt(0.1, '/panic');
    rig.send('/part/1/shift', 10);
    rig.listen(0.2);
    rig.send('/part/1/strike');
    expect(rig.pitchHz()).toBeCloseTo(BARS.ji * 2 ** (3 / 12) + 10, 1);
    expect(['/part/1/pitch', '/part/1/shift'].map(rig.reported)).toEqual([3, 10]);
  });

  it('lets a glide go on that a dropped change would have ended', async () => {
    const rig = await timedRig();
    rig.send('/part/1/pitch', 12, 1);
    rig.listen(0.25);
    rig.sendAt(0.3, '/part/1/pitch', -12);
    rig.send('/panic');
    rig.listen(0.25);
    expect(rig.engine.currentValue({ part: 1 }, 'pitch')).toBeCloseTo(6, 6);
  });

  it('forgets the id of a strike that it drops', async () => {
    const rig = await timedRig();
    rig.sendAt(0.1, '/play', 'tone', 'id', 'a');
    rig.send('/panic');
    expect(rig.dispatcher.read('/voice/a/pitch')).toBeUndefined();
  });
});

describe('whatever the timing', () => {
  it('the pitch that is reported is the one that the engine ends on', async () => {
    const rig = await timedRig();
    const frames = fc.nat(600);
    const step = fc.record({
      message: fc.oneof(
        fc.tuple(fc.constant('/part/1/pitch'), fc.integer({ min: -3, max: 3 })),
        fc.constantFrom(['/panic'], ['/part/1/reset']),
      ),
      aheadQuarterFrames: fc.option(fc.nat(2400), { freq: 2 }),
      /** What the audio thread renders between the handling of the message and its arrival in the ring. */
      racingFrames: fc.oneof(fc.constant(0), frames),
    });
    const property = fc.property(fc.array(step, { maxLength: 10, size: 'max' }), (steps) => {
      for (const { message, aheadQuarterFrames, racingFrames } of steps) {
        const [address, ...args] = message;
        const frame = aheadQuarterFrames === null ? undefined : rig.engine.frame + aheadQuarterFrames / 4;
        rig.engine.atomically(() => {
          rig.connection.dispatch({ address, args }, frame);
          rig.listen(racingFrames / RATE);
        });
      }
      rig.listen(0.04);
      expect(rig.engine.currentValue({ part: 1 }, 'pitch')).toBe(rig.reported('/part/1/pitch'));
    });
    fc.assert(property, { numRuns: 2000 });
  });

  it('a change that the engine gets to late does not outlast a panic for later', async () => {
    const rig = await timedRig();
    rig.sendAt(0.01, '/part/1/pitch', 3);
    rig.sendAt(0.2, '/part/1/pitch', 12);
    rig.engine.atomically(() => {
      rig.send('/part/1/pitch', 5);
      rig.listen(0.02);
    });
    rig.sendAt(0.1, '/panic');
    rig.listen(0.3);
    expect([rig.engine.currentValue({ part: 1 }, 'pitch'), rig.reported('/part/1/pitch')]).toEqual([3, 3]);
  });

  it('a ringing voice ends on the target that is reported', async () => {
    const rig = await timedRig();
    rig.send('/part/1/morph', 1);
    rig.send('/part/1/strike');
    rig.sendAt(0.1, '/part/1/target', 'ji');
    rig.send('/part/1/target', 'nem');
    rig.listen(0.3);
    expect(rig.pitchHz()).toBeCloseTo(BARS[rig.reported('/part/1/target')], 0);
  });
});
