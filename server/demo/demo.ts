import { join } from 'node:path';
import { encodeWav } from '../../src/audio-file/wav-writer.js';
import { makeFolder } from '../../src/io/make-folder.js';
import { writeWhole } from '../../src/io/write-whole.js';
import { runBatch } from '../bank/batch.js';
import { withProgressBar } from '../bank/progress-bar.js';
import type { RunningServer } from '../serve.js';
import { DEMO_KITS } from './gamelan.js';
import { synthesizeStrike } from './modal.js';
import { openingPhrase } from './phrase.js';

/** Enough to keep the workers of a laptop busy. */
const ANALYSES_AT_ONCE = 8;
const LEAD_IN_SECONDS = 0.3;

const STRIKES = DEMO_KITS.flatMap(({ name: kit, instrument, notes }) =>
  notes.map(({ name, frequencyHz }) => ({
    kit,
    name,
    path: join(kit, `${name}.wav`),
    wav: (): Uint8Array => encodeWav(synthesizeStrike(instrument, frequencyHz)),
  })),
);

/** Sends each synthetic strike through the analyser as a recording would go, and gives each kit a part. */
export async function loadDemo({ bank, dispatcher }: RunningServer): Promise<void> {
  const { failed, warnings } = await withProgressBar((onProgress) =>
    runBatch(
      STRIKES,
      ANALYSES_AT_ONCE,
      async ({ name, kit, wav }, report) => {
        report(0);
        return { warnings: await bank.addBytes(name, wav(), { kit, keep: false }) };
      },
      onProgress,
    ),
  );
  for (const message of new Set([...warnings, ...failed].map(({ message }) => message))) {
    dispatcher.state.notice(`demo: ${message}`);
  }
  const connection = dispatcher.connect({ label: 'demo', send: () => undefined });
  DEMO_KITS.forEach(({ name }, index) =>
    connection.dispatch({ address: `/part/${index + 1}/sound`, args: [name] }),
  );
  connection.close();
}

export function playPhrase({ audio: { engine }, dispatcher }: RunningServer): void {
  const connection = dispatcher.connect({ label: 'demo', send: () => undefined });
  const start = engine.frame;
  for (const { seconds, sound, part, velocity } of openingPhrase()) {
    const frame = start + Math.round((LEAD_IN_SECONDS + seconds) * engine.sampleRate);
    connection.dispatch({ address: '/play', args: [sound, 'part', part, 'velocity', velocity] }, frame);
  }
  connection.close();
}

/** Writes the strikes as WAV files, a folder for each kit. Gives their number. */
export async function saveDemo(folder: string): Promise<number> {
  for (const { kit, path, wav } of STRIKES) {
    await makeFolder(join(folder, kit));
    await writeWhole(join(folder, path), wav());
  }
  await writeWhole(
    join(folder, 'SYNTHETIC.txt'),
    'These strikes come from the modal model of `ombak demo`. They are not recordings.\n',
  );
  return STRIKES.length;
}
