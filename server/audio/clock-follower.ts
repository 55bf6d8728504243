/** Just under one sample in 100 ms at 48 kHz, and twice what two ordinary crystals drift apart. */
const MAX_SLEW = 190e-6;
/** The wall clock is read in whole milliseconds, so smaller errors are not real. */
const DEAD_BAND_MS = 1.5;
/** After this long without a timetag, no rhythm is under way, and the map may jump unheard. */
const PAUSE_MS = 2000;
/**
 * An error above the first can be heard. If it lasts for the second, the map jumps: one uneven beat is better than
 * staying late.
 */
const AUDIBLE_ERROR_MS = 20;
const MAX_AUDIBLE_ERROR_MS = 5000;
/** A clock was set, or the computer slept. */
const GROSS_ERROR_MS = 1000;
/** The map is fixed at most this far ahead, so that one distant timetag does not stop it from following the drift. */
const HORIZON_MS = 30_000;
const KNOT_SPACING_MS = 50;

interface Knot {
  wallMs: number;
  offsetMs: number;
}

/**
 * Maps wall-clock times to audio time, piecewise linearly. What has been mapped never changes, so two timetags keep
 * their distance however far apart they arrive. New segments slew toward the measured offset, too slowly to move a
 * beat by a sample.
 */
export class ClockFollower {
  private knots: Knot[] = [];
  private lastAskedMs = -Infinity;
  private lastCloseMs = -Infinity;

  /** `offsetMs` is the audio time less the wall time, as measured at the wall time `nowMs`. */
  audioMsAt(wallMs: number, nowMs: number, offsetMs: number): number {
    if (this.mustJump(nowMs, offsetMs)) {
      this.knots = [{ wallMs: nowMs, offsetMs }];
      this.lastCloseMs = nowMs;
    }
    this.lastAskedMs = nowMs;
    while (this.knots.length > 1 && this.knots[1].wallMs < nowMs - PAUSE_MS) this.knots.shift();
    this.extend(Math.min(wallMs, nowMs + HORIZON_MS), offsetMs);
    return wallMs + this.offsetAt(wallMs);
  }

  private mustJump(nowMs: number, offsetMs: number): boolean {
    const last = this.knots.at(-1);
    if (!last) return true;
    const errorMs = Math.abs(offsetMs - this.offsetAt(nowMs));
    if (errorMs < AUDIBLE_ERROR_MS) this.lastCloseMs = nowMs;
    const paused = nowMs > Math.max(last.wallMs, this.lastAskedMs) + PAUSE_MS;
    return paused || errorMs > GROSS_ERROR_MS || nowMs - this.lastCloseMs > MAX_AUDIBLE_ERROR_MS;
  }

  private extend(wallMs: number, offsetMs: number): void {
    const last = this.knots[this.knots.length - 1];
    if (wallMs <= last.wallMs) return;
    const spanMs = Math.max(wallMs - last.wallMs, KNOT_SPACING_MS);
    const errorMs = offsetMs - last.offsetMs;
    const bendMs = Math.min(Math.max(0, Math.abs(errorMs) - DEAD_BAND_MS), MAX_SLEW * spanMs);
    this.knots.push({ wallMs: last.wallMs + spanMs, offsetMs: last.offsetMs + Math.sign(errorMs) * bendMs });
  }

  private offsetAt(wallMs: number): number {
    const index = this.knots.findLastIndex((knot) => knot.wallMs <= wallMs);
    const before = this.knots[Math.max(0, index)];
    const after = this.knots[index + 1] ?? before;
    if (after === before) return before.offsetMs;
    const fraction = (wallMs - before.wallMs) / (after.wallMs - before.wallMs);
    return before.offsetMs + fraction * (after.offsetMs - before.offsetMs);
  }
}
