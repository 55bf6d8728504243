// Which renders each group of figures asks for, and which measures it takes of them.
import { STRIKE_MILLISECONDS } from '../../src/engine/layout.js';
import type { ParameterValues } from '../../src/engine/parameters.js';
import { atTapeSpeed, malletRange, secondsOf, spanOf, type Clip } from './clip.js';
import { LEAD_SECONDS } from './excerpt.js';
import type { Figure } from './figures.js';
import { attackKept } from './measures/attacks.js';
import { CELL_SECONDS } from './measures/auditory-bands.js';
import { flatnessDb } from './measures/flatness.js';
import { judgeHeldSound } from './measures/held-sound.js';
import { bandErrorDb, fineErrorDb } from './measures/level-error.js';
import { preEchoDb, snrDb } from './measures/waveform.js';
import type { Change, Player, System } from './system.js';

export type Material = 'strike' | 'passage';

export interface Group {
  name: string;
  material: Material;
  measure(excerpt: Clip, system: System): Promise<Figure[]>;
}

/** From the excerpt's first strike, in seconds. */
type Span = [fromSeconds: number, toSeconds: number];

export const CHANGES: Record<string, Change> = {
  unchanged: { pitch: 0, stretch: 1 },
  'a fifth up': { pitch: 7, stretch: 1 },
  'an octave down': { pitch: -12, stretch: 1 },
  '4 × as long': { pitch: 0, stretch: 4 },
};

const COMB_CHANGES: Record<string, Change> = {
  'an octave up': { pitch: 12, stretch: 1 },
  '4 × as long': { pitch: 0, stretch: 4 },
  '16 × as long': { pitch: 0, stretch: 16 },
};
/** While the mallet's noise lasts, and how much of the excerpt is analysed to hear it. */
const [NOISE_SECONDS, COMB_EXCERPT_SECONDS] = [0.2, 2];
/** It moves 4 kHz up by about an octave, more in a gong and less in a saron, and keeps most of the range in the rate. */
const DILATE = 1.25;
const DECAY = 8;
/** `decay` and `freeze` leave this much of the start as it is. */
const STRIKE_SECONDS = STRIKE_MILLISECONDS / 1000;
/** Well clear of the strike, whose own noise would hide a comb. */
const FROZEN_SPAN: Span = [0.5, 2.5];

/** After the mallet, while the upper partials still ring. */
const HELD_POSITION = 0.15;
/** Clear of the start, and of the fade that ends the render. */
const [HELD_FROM_SECONDS, HELD_TO_SECONDS, HELD_RENDER_SECONDS] = [2, 30, 32];

const PCM_SAMPLE_BYTES = 2;

const ratioOf = ({ pitch }: Change): number => 2 ** (pitch / 12);

/** `bands` and `fine` under each change, with what `more` makes of the same render. */
async function changeFigures(
  excerpt: Clip,
  player: Player,
  more: (output: Clip, change: Change) => Figure[],
): Promise<Figure[]> {
  const cellCount = Math.round(secondsOf(excerpt) / CELL_SECONDS);
  const figures: Figure[] = [];
  for (const [label, change] of Object.entries(CHANGES)) {
    const output = await player.render(change, change.stretch * secondsOf(excerpt));
    const reference = atTapeSpeed(excerpt, ratioOf(change));
    const measured: Figure[] = [
      { name: 'bands', value: bandErrorDb(reference, output, cellCount) },
      { name: 'fine', value: fineErrorDb(reference, output) },
      ...more(output, change),
    ];
    figures.push(...measured.map((figure) => ({ ...figure, change: label })));
  }
  return figures;
}

export async function strikeFigures(excerpt: Clip, system: System): Promise<Figure[]> {
  const player = system.open(excerpt);
  const figures = await changeFigures(excerpt, player, (output, { stretch }) => [
    { name: 'pre', value: preEchoDb(output, LEAD_SECONDS, stretch) },
  ]);
  const { ombak } = player;
  if (!ombak) return figures;
  return [
    { name: 'snr', value: snrDb(excerpt, ombak.render({ tracksOnly: true })) },
    { name: 'size', value: ombak.fileBytes / (PCM_SAMPLE_BYTES * excerpt.samples.length) },
    ...figures,
  ];
}

function passageFigures(excerpt: Clip, system: System): Promise<Figure[]> {
  // A stretch slows the attacks on purpose, and an octave down they may rightly take twice as long.
  return changeFigures(excerpt, system.open(excerpt), (output, change) =>
    change.stretch === 1 && change.pitch >= 0
      ? [{ name: 'attack', value: attackKept(excerpt, output, ratioOf(change)) }]
      : [],
  );
}

async function combFigures(excerpt: Clip, system: System): Promise<Figure[]> {
  const player = system.open(spanOf(excerpt, 0, Math.min(secondsOf(excerpt), COMB_EXCERPT_SECONDS)));
  const figures: Figure[] = [];
  /** Sets `heard` against the noise that it was made from, in the range to which that has moved. */
  const add = (change: string, heard: Clip, moveHz = (hz: number): number => hz, fromSeconds = 0): void => {
    const noise = spanOf(excerpt, LEAD_SECONDS + fromSeconds, LEAD_SECONDS + fromSeconds + NOISE_SECONDS);
    const range = malletRange(excerpt, moveHz);
    const value = range && flatnessDb(noise, range) - flatnessDb(heard, [moveHz(range[0]), moveHz(range[1])]);
    figures.push({ name: 'comb', change, value });
  };

  for (const [label, change] of Object.entries(COMB_CHANGES)) {
    const [from, to] = [LEAD_SECONDS, LEAD_SECONDS + NOISE_SECONDS].map((at) => change.stretch * at);
    add(label, spanOf(await player.render(change, to), from, to), (hz) => ratioOf(change) * hz);
  }

  const { ombak } = player;
  if (!ombak) return figures;
  const play = (values: ParameterValues, [from, to]: Span): Clip =>
    // The spare second is for the fade that ends a frozen render.
    spanOf(ombak.render({ values, seconds: to + 1 }), LEAD_SECONDS + from, LEAD_SECONDS + to);
  const dilatedHz = (hz: number): number => ombak.pitchHz * (hz / ombak.pitchHz) ** DILATE;
  const slowed: Span = [STRIKE_SECONDS, STRIKE_SECONDS + DECAY * NOISE_SECONDS];
  add(`dilate ${DILATE}`, play({ dilate: DILATE }, [0, NOISE_SECONDS]), dilatedHz);
  add(`decay ${DECAY}`, play({ decay: DECAY }, slowed), undefined, STRIKE_SECONDS);
  add('freeze', play({ freeze: 1 }, FROZEN_SPAN));
  return figures;
}

async function freezeFigures(excerpt: Clip, system: System): Promise<Figure[]> {
  const { ombak } = system.open(excerpt);
  if (!ombak) return [];
  const held = ombak.render({ values: { freeze: 1, position: HELD_POSITION }, seconds: HELD_RENDER_SECONDS });
  const { repeat, movementDb } = judgeHeldSound(spanOf(held, HELD_FROM_SECONDS, HELD_TO_SECONDS));
  return [
    { name: 'repeat', value: repeat },
    { name: 'movement', value: movementDb },
  ];
}

export const GROUPS: Group[] = [
  { name: 'strikes', material: 'strike', measure: strikeFigures },
  { name: 'comb', material: 'strike', measure: combFigures },
  { name: 'freeze', material: 'strike', measure: freezeFigures },
  { name: 'passages', material: 'passage', measure: passageFigures },
];
