import { PART_COUNT } from '../../../src/engine/layout.js';
import { STRIKE_PARAMETERS, type ParameterValues } from '../../../src/engine/parameters.js';
import { OmbakError } from '../../../src/errors.js';
import type { Key } from '../../../src/kit/wanted-note.js';
import { LIMITS } from '../../osc/limits.js';
import type { Atom } from '../../osc/message.js';
import { readNumber, readPairs } from '../dispatch/arguments.js';
import type { Handler, Handlers } from './handler.js';
import { strike } from './strike.js';

// The meanings are SuperDirt's (DirtEvent.sc, DirtOrbit.sc). An event carries many keys for other instruments and
// its patterns sweep freely, so unknown keys are passed over and values are clamped.

/** SuperDirt's level for an event that names none. */
const USUAL_AMP = 0.4;

const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));
const wrap = (value: number, count: number): number => ((Math.floor(value) % count) + count) % count;

class DirtEvent {
  constructor(readonly pairs: Map<string, Atom>) {}

  number(name: string): number | undefined {
    const atom = this.pairs.get(name);
    return atom === undefined ? undefined : clamp(readNumber(atom, { name }), -1e9, 1e9);
  }

  /** `n` counts a kit's pads from 0 and wraps, as it does a folder of samples. */
  key(kitSize: number): Key {
    const [hz, note] = [this.number('freq'), this.number('midinote')];
    if (hz !== undefined) return { hz: clamp(hz, 1, 20000) };
    return note === undefined
      ? { index: 1 + wrap(this.number('n') ?? 0, kitSize) }
      : { note: clamp(note, 0, 127) };
  }

  values(speed: number): ParameterValues {
    const gain = this.number('gain') ?? 1;
    const translated: Record<string, number | undefined> = {
      // Speed is a tape's: it moves pitch and length together, and runs backward below 0.
      pitch: (this.number('pitch') ?? 0) + (this.number('note') ?? 0) + 12 * Math.log2(Math.abs(speed)),
      stretch: (this.number('stretch') ?? 1) / Math.abs(speed),
      reverse: speed < 0 ? 1 : undefined,
      gain: (Math.min(2, gain) ** 4 * (this.number('amp') ?? USUAL_AMP)) / USUAL_AMP,
      pan: 2 * (this.number('pan') ?? 0.5) - 1,
      position: this.number('begin'),
      // SuperDirt's events add up, whatever they play.
      restrike: this.number('restrike') ?? 1,
    };
    const values: ParameterValues = {};
    for (const { name, min, max, integer } of STRIKE_PARAMETERS) {
      const value = translated[name] ?? this.number(name);
      if (value !== undefined) values[name] = clamp(integer ? Math.round(value) : value, min, max);
    }
    return values;
  }

  /** After this the voice is damped; otherwise it rings out. */
  sustainSeconds(): number | undefined {
    const legato = this.number('legato');
    const seconds = this.number('sustain') ?? (legato && legato * (this.number('delta') ?? 1));
    return seconds && clamp(seconds, 0, LIMITS.scheduleAheadSeconds);
  }
}

const playEvent: Handler = (state, { frame }, args) => {
  const { engine, sounds, parts } = state;
  const event = new DirtEvent(readPairs(args));
  if (!event.pairs.has('s')) throw new OmbakError('the event names no sound: it needs s NAME');
  const name = sounds.resolve(String(event.pairs.get('s')));
  const [speed, seconds, cut] = [event.number('speed') ?? 1, event.sustainSeconds(), event.number('cut')];
  if (speed === 0 || seconds === 0) return;
  const id = cut ? `cut${Math.abs(cut)}` : undefined;
  const earlier = id === undefined ? undefined : state.voices.find(id);
  const serial = strike(state, {
    name,
    part: parts.get(1 + wrap(event.number('orbit') ?? 0, PART_COUNT)),
    key: event.key(sounds.kit(name)?.pads.length ?? 1),
    velocity: clamp(event.number('velocity') ?? 1, 0, 1),
    values: event.values(speed),
    target: event.pairs.get('target')?.toString(),
    stroke: event.pairs.get('stroke')?.toString(),
    id,
    frame,
  });
  if (serial === undefined) return;
  if (earlier) engine.damp({ voice: earlier.serial }, { frame });
  if (seconds)
    engine.damp(
      { voice: serial },
      { frame: (frame ?? engine.frame) + Math.round(seconds * engine.sampleRate) },
    );
};

export const DIRT = {
  '/dirt/play': playEvent,
  // Tidal asks again every two seconds until it has heard of at least one control bus.
  '/dirt/handshake': (_stage, context) =>
    context.answer({ address: '/dirt/handshake/reply', args: ['&controlBusIndices', 0] }),
} satisfies Handlers;
