import { Word } from '../../layout';
import { framesIn, readWord, reserve, state, writeWord } from '../state';

/** The meter ends at 120 dB, where a float32 no longer tells the gain from 0. */
const LOWEST_GAIN: f32 = 1e-6;
/** The span under way and the four before it cover the last second. */
const SPAN_SECONDS: f64 = 0.25;
const SPANS = 5;

/** The number of the span under way, then the largest overload in each. */
const HISTORY = reserve(4 * (1 + SPANS));

/** Tells the control side the limiter's lowest gain in a block. The bits of positive floats sort as the floats do. */
export function noteLimiterGain(gain: f32): void {
  const overload = reinterpret<i32>(1 / max(LOWEST_GAIN, gain));
  if (overload > readWord(Word.Overload)) writeWord(Word.Overload, overload);

  const span = i32(i64(state.blockFrame / framesIn(SPAN_SECONDS)) % SPANS);
  const at = HISTORY + 4 * (1 + span);
  store<i32>(at, span == load<i32>(HISTORY) ? max(overload, load<i32>(at)) : overload);
  store<i32>(HISTORY, span);
  let recent = 0;
  for (let index = 1; index <= SPANS; index++) recent = max(recent, load<i32>(HISTORY + 4 * index));
  writeWord(Word.RecentOverload, recent);
}
