/** Times are stored in sixteenths of a sample, so knots that lie on samples come back exactly. */
export const TICKS_PER_SAMPLE = 16;

/** A noise level is one byte: 255 is the loudest, each step below it is this much less, and 0 is silence. */
export const NOISE_STEP_DB = 0.5;
