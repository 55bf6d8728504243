import { describe, expect, it } from 'vitest';
import { amplitudeAt, cents } from '../support/measure.js';
import { LEVEL, RATE, makeRig } from './rig.js';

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
