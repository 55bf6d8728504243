import { dirname, join, resolve } from 'node:path';
import { Engine } from '../../../src/engine/engine.js';
import { PARAMETERS } from '../../../src/engine/parameters.js';
import { OmbakError } from '../../../src/errors.js';
import { readText } from '../../../src/io/text.js';
import { writeWhole } from '../../../src/io/write-whole.js';
import { SoundBank } from '../../bank/bank.js';
import type { Analysis } from '../../bank/job.js';
import { LIMITS } from '../../osc/limits.js';
import { Dispatcher } from '../dispatch/dispatcher.js';
import { Folders, PRESET_FOLDER, refuseToOverwrite } from '../folders.js';
import { startFromPreset } from '../handlers/presets.js';
import { parseScore, type Cue } from './score.js';
import type { Stage } from '../state/server-state.js';
import { Tape } from './offline-renderer.js';

export interface ScoreOptions {
  /** Files and folders to load. */
  paths?: string[];
  analysis?: Analysis;
  /** Otherwise until the last voice ends. */
  seconds?: number;
  channelCount?: number;
  voices?: number;
  limiter?: boolean;
  preset?: string;
  presetFolder?: string;
  onNotice?(text: string): void;
}

const SAMPLE_RATE = 48_000;
/** How often it is checked whether the last voice has ended. */
const STEP_FRAMES = 480;
/** How long frozen and looping voices are heard after the last line and its glides. Longer than any damping takes. */
const HELD_SECONDS = 10;
const HOLDING = PARAMETERS.filter(({ name }) => name === 'freeze' || name === 'loop');

/** Plays a score through the server's dispatcher and engine into a WAV file. A refused line leaves no file. */
export async function renderScore(
  scorePath: string,
  wavPath: string,
  options: ScoreOptions = {},
): Promise<void> {
  const { paths = [], channelCount, voices, limiter = true, onNotice } = options;
  const cues = await readText(scorePath, parseScore);
  const engine = new Engine({ sampleRate: SAMPLE_RATE, channelCount, voices, limiter });
  const bank = new SoundBank({ analysis: options.analysis });
  const home = dirname(scorePath);
  const presets = options.presetFolder ?? join(home, PRESET_FOLDER);
  const folders = new Folders({ readable: [home, ...paths], presets, readAnywhere: true });
  const dispatcher = new Dispatcher({ engine, bank, folders, onNotice });
  try {
    for (const path of paths) await dispatcher.stage.loader.loadNamed({ path: resolve(path) });
    if (options.preset !== undefined) await startFromPreset(dispatcher.stage, options.preset);
    const sources = new Set([scorePath, ...bank.names().flatMap((name) => bank.sourcePath(name) ?? [])]);
    bank.on('added', (name) => sources.add(bank.sourcePath(name) ?? scorePath));
    await writeWhole(wavPath, async (file) => {
      const tape = new Tape(engine, file);
      const endFrame = Math.round((options.seconds ?? Infinity) * SAMPLE_RATE);
      await perform(
        dispatcher,
        tape,
        cues.filter((cue) => frameOf(cue) < endFrame),
        scorePath,
      );
      await (options.seconds === undefined ? ringOut(dispatcher.stage, tape) : tape.runTo(endFrame));
      await tape.finish();
      refuseToOverwrite(wavPath, [...sources]);
    });
  } finally {
    await bank.close();
  }
}

const frameOf = ({ seconds }: Cue): number => Math.round(seconds * SAMPLE_RATE);

async function perform(dispatcher: Dispatcher, tape: Tape, cues: Cue[], scorePath: string): Promise<void> {
  const refusals: string[] = [];
  const connection = dispatcher.connect({
    label: 'score',
    send: ({ address, args }) => void (address === '/error' && refusals.push(args.join(': '))),
  });
  for (const cue of cues) {
    await tape.runTo(frameOf(cue));
    connection.dispatch(cue, frameOf(cue));
    // Time stands still while a sound is analysed.
    await connection.settled();
    if (refusals.length > 0) throw new OmbakError(`${scorePath}: line ${cue.line}: ${refusals[0]}`);
  }
}

async function ringOut(stage: Stage, tape: Tape): Promise<void> {
  const { engine } = stage;
  const heldFrame = Math.max(engine.frame, stage.controls.restFrame) + HELD_SECONDS * SAMPLE_RATE;
  const lastFrame = engine.frame + LIMITS.scoreTailSeconds * SAMPLE_RATE;
  let faded = false;
  do {
    await tape.runTo(engine.frame + STEP_FRAMES);
    if (faded || engine.frame < heldFrame || (engine.frame < lastFrame && !onlyHeldVoicesRing(stage)))
      continue;
    const at = (engine.frame / SAMPLE_RATE).toFixed(1);
    stage.notice(
      `voices that are frozen, looping or very long were faded out at ${at} s; end the score with a damp or /panic, or give --seconds`,
    );
    engine.panic();
    faded = true;
  } while (engine.voices().length > 0);
}

function onlyHeldVoicesRing(stage: Stage): boolean {
  const ringing = stage.voices.alive().map((voice) => stage.holderOf(voice));
  return (
    ringing.length > 0 &&
    ringing.every((holder) => HOLDING.some((parameter) => stage.controls.get({ holder, parameter })))
  );
}
