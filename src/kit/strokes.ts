import type { Kit, RecordedKey } from './kit.js';

export const OPEN = 'open';
export const DAMPED = 'damped';

/** What makers call a stroke that rings freely, and one that the hand stops: in English, Indonesian and Balinese. */
const OPEN_WORDS = /^(open|long|ring(ing)?|sus(tain(ed)?)?|undamp(en)?ed|unmuted|buka)$/;
const DAMPING_WORDS =
  /^(damp(ed|ened)?|muted?|muffled|short|abbreviated|closed?|stop(ped)?|choked?|dead|stacc(ato)?|te[kt]ep|tutup)$/;

export const isOpenWord = (word: string): boolean => OPEN_WORDS.test(word);
export const isDampingWord = (word: string): boolean => DAMPING_WORDS.test(word);

export function strokesOf({ regions }: Pick<RecordedKey, 'regions'>): string[] {
  return [...new Set(regions.flatMap(({ stroke }) => stroke ?? []))];
}

/**
 * The recorded stroke that stands for the `wanted` one. Any damped stroke stands for any other. A key that has none
 * is struck as usual and must then be damped `byHand`.
 */
export function chooseStroke(
  kit: Kit,
  key: RecordedKey,
  wanted: string,
): { stroke?: string; byHand: boolean } {
  const recorded = strokesOf(key);
  const damps = isDampingWord(wanted);
  const stroke = recorded.includes(wanted) ? wanted : recorded.find((one) => damps && isDampingWord(one));
  if (stroke) return { stroke, byHand: false };
  return { stroke: kit.strokes.find((one) => recorded.includes(one)), byHand: damps };
}
