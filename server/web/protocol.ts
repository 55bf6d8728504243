/** With this WebSocket subprotocol, messages travel as JSON text, `{address, args}`, and not as OSC packets. */
export const JSON_PROTOCOL = 'ombak.json';

/** The answer to `GET /sounds/NAME`: each track's frequency and level in equal columns from onset to end. */
export interface SoundPlot {
  pitchHz: number;
  seconds: number;
  peakDb: number;
  tracks: { hz: number[]; db: number[] }[];
}
