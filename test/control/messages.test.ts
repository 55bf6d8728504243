import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { NAMESPACE } from '../../server/control/namespace.js';
import { PARAMETERS } from '../../src/engine/parameters.js';
import { bundle, bytes, message } from '../osc/packets.js';
import { peak } from '../support/measure.js';
import { makeRig } from './rig.js';

describe('a bad message', () => {
  it('gets /error with its cause, and changes nothing', async () => {
    const rig = await makeRig();
    const before = rig.send('/dump');
    for (const [sent, cause] of [
      [['/part/1/pitch', 49], 'from -48 to 48, not 49'],
      [['/part/1/pitch', NaN], 'must be a number'],
      [['/part/1/pitch', 'high'], 'not "high"'],
      [['/part/1/pitch', 3, -1], 'RAMP_SECONDS must be'],
      [['/part/1/pitch', 3, 1, 1], 'it takes VALUE [RAMP_SECONDS]'],
      [['/part/1/gain/norm', 64], 'from 0 to 1'],
      [['/part/3/pich', 1], 'did you mean /part/3/pitch?'],
      [['/part/17/pitch', 1], 'did you mean /part/16/pitch?'],
      [['/stretch', 2], 'did you mean /part/1/stretch?'],
      [['play', 'tone'], 'did you mean /play?'],
      [['/play'], 'it takes NAME'],
      [['/play', 'Tone'], 'did you mean tone?'],
      [['/play', 'tone', 'pitch', 7, 'strech', 2], 'did you mean stretch?'],
      [['/play', 'tone', 'pitch'], 'has no value'],
      [['/play', 'tone', 'gain', Infinity], 'gain must be'],
      [['/play', 'tone', 'target', 'none'], 'no sound or kit "none"'],
      [['/play', 'tone', 'id', 'a/b'], 'cannot stand in an address'],
      [['/play', 'bars', 'index', 500], 'too far beyond'],
      [['/part/2/strike'], 'the part has no sound'],
      [['/part/1/sound', 'constructor'], 'no sound or kit'],
      [['/voice/x/pitch', 1], 'no voice has the id'],
      [['/tuning', 'bali'], 'choose measured, slendro'],
      [['/load', 'tone.ombak', 'method', 'fft'], 'unknown method'],
      [['/preset/recall', 'none'], 'no preset "none"'],
      [['/part/*/nothing', 1], 'matches no address'],
      [[`/${'a'.repeat(255)}`.padEnd(256, '[')], 'did you mean'],
    ]) {
      expect(await rig.finish(...sent)).toEqual([['/error', sent[0], expect.stringContaining(cause)]]);
    }
    expect(rig.send('/dump')).toEqual(before);
    expect(peak(rig.listen(0.05))).toBe(0);
  });

  it('leaves the rest of its bundle standing', async () => {
    const rig = await makeRig();
    const blob = { type: 'b', value: Uint8Array.of(1) };
    rig.connection.receive(
      bytes(bundle(0, message('/part/1/pitch', blob), bundle(0, message('/part/1/decay', 0.05)))),
    );
    expect(rig.heard).toEqual([['/error', '/part/1/pitch', expect.stringContaining('type b')]]);
    expect(rig.dispatcher.read('/part/1/decay')).toEqual([0.05]);
  });

  it('in any sequence leaves the output finite and within full scale', async () => {
    const rig = await makeRig({ limiter: true, voices: 8 });
    const atom = fc.oneof(
      fc.constantFrom(0, 1, 4, -1, 0.5, 48, NaN, Infinity, -Infinity, 1e30, 1e-30),
      fc.float({ min: 0, max: 1 }),
      fc.constantFrom('tone', 'bars', 'id', 'a', 's', 'speed', 'note', 'pelog', '', '__proto__'),
      fc.constantFrom(...PARAMETERS.map(({ name }) => name)),
    );
    const harmless = NAMESPACE.filter(({ address }) => !['/free', '/dump'].includes(address));
    const address = fc.constantFrom(
      ...harmless.map((entry) => entry.address.replace('ID', 'a').replace(/[NKI]/g, '1')),
    );
    const pattern = fc
      .array(fc.constantFrom(...'*?[]{},!-1/', '/part/', 'gain', '/track/'), { maxLength: 8 })
      .map((pieces) => `/${pieces.join('')}`);
    const sent = fc.oneof(
      { weight: 6, arbitrary: fc.tuple(address, fc.array(atom, { maxLength: 2 })) },
      fc.tuple(pattern, fc.array(fc.constantFrom(0, 1, NaN), { maxLength: 1 })),
      fc
        .tuple(fc.constantFrom('/play', '/dirt/play'), fc.array(atom, { maxLength: 2 }))
        .map(([to, args]) => [to, [...(to === '/play' ? [] : ['s']), 'tone', ...args]]),
    );
    let loudest = 0;
    fc.assert(
      fc.property(fc.array(sent, { minLength: 20, maxLength: 40 }), (messages) => {
        rig.send('/part/1/reset');
        rig.send('/play', 'tone', 'id', 'a', 'gain', 4);
        for (const [to, args] of messages) {
          rig.send(to, ...args);
          loudest = Math.max(loudest, ...rig.listenToBoth(0.003).map(peak));
        }
        expect(loudest).toBeLessThanOrEqual(1);
      }),
      { numRuns: 60 },
    );
    await rig.connection.settled();
    expect(loudest).toBeGreaterThan(0.5);
    expect(rig.heard.filter((heard) => String(heard[2]).includes('internal error'))).toEqual([]);
  });
});

describe('patterns', () => {
  it.each([
    ['/part/[1-3]/pan', ['/part/1/pan', '/part/2/pan', '/part/3/pan']],
    ['/part/1[!0-5]/{pan,decay}', ['/part/16/decay', '/part/16/pan']],
    ['/part/1/track/*/solo', ['/part/1/track/1/solo', '/part/1/track/2/solo']],
    ['/part/1//gain', ['/part/1/gain', '/part/1/track/1/gain', '/part/1/track/2/gain']],
    ['/voice/*/pitch', ['/voice/a/pitch']],
    ['/m?ster/gai*', ['/master/gain']],
  ])('%s reaches what it names', async (pattern, addresses) => {
    const rig = await makeRig();
    rig.send('/play', 'tone', 'id', 'a');
    expect(
      rig
        .send(pattern)
        .map(([address]) => address)
        .sort(),
    ).toEqual(addresses);
  });

  it('strikes every part that has a sound', async () => {
    const rig = await makeRig();
    rig.send('/part/5/sound', 'ji');
    expect(rig.send('/part/*/strike')).toEqual([]);
    rig.listen(0.01);
    expect(rig.engine.voices().map(({ part }) => part)).toEqual([1, 5]);
  });
});

describe('limits', () => {
  it('stops a packet that asks for too much, and serves the next', async () => {
    const rig = await makeRig();
    rig.connection.receive(bytes(bundle(0, ...Array(500).fill(message('//*//*//x')))));
    rig.connection.receive(bytes(bundle(0, ...Array(500).fill(message('/dump')))));
    expect(rig.heard.filter((heard) => String(heard[2]).includes('asks for too much'))).toHaveLength(2);
    expect(rig.heard.length).toBeLessThan(10_000);
    expect(rig.send('/part/1/pitch')).toEqual([['/part/1/pitch', 0]]);
  });

  it('refuses a timetag hours ahead and a full schedule, which /panic empties', async () => {
    const rig = await makeRig();
    const packet = (aheadMs, count) =>
      bytes(bundle(Date.now() + aheadMs, ...Array(count).fill(message('/panic', 0))));
    rig.connection.receive(packet(7_200_000, 1));
    expect(rig.heard.pop()[2]).toMatch(/do the two clocks agree/);
    const many = packet(600_000, 2048);
    for (let sent = 0; sent < 33; sent++) rig.connection.receive(many);
    expect(rig.heard).toEqual([['/error', '/panic', expect.stringContaining('65536 messages')]]);
    rig.send('/panic');
    expect(rig.dispatcher.state.scheduler.messages).toBe(0);
  });

  it('forgets the ids of ended voices, but not of one that rings', async () => {
    const rig = await makeRig();
    rig.send('/play', 'tone', 'id', 'drone', 'freeze', 1);
    for (let id = 0; id < 9000; id++) {
      rig.send('/play', 'tick', 'id', id, 'stretch', 0.05);
      if (id % 16 === 0) rig.listen(0.006);
    }
    expect(['drone', 0, 8999].map((id) => rig.send(`/voice/${id}/pitch`, 1).length)).toEqual([0, 1, 0]);
  });

  it('refuses loads beyond those that may wait', async () => {
    const rig = await makeRig();
    for (let load = 0; load < 257; load++) rig.send('/load', 'tick.ombak');
    expect(rig.heard).toEqual([['/error', '/load', expect.stringContaining('waiting already')]]);
    await rig.connection.settled();
  });
});
