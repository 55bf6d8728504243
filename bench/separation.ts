// The two-tone map of Klügel's figure 3. With `--svg FILE` it draws the whole map too.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { emd } from '../src/emd/decompose.js';
import {
  CLOSE_TONES,
  METHODS,
  WHOLE_MAP,
  separationMap,
  shareBelow,
  type FirstMode,
} from './separation/map.js';
import { drawMaps } from './separation/picture.js';

const { svg } = parseArgs({ options: { svg: { type: 'string' } } }).values;
const methods = Object.entries(METHODS);
/** As many siftings as Klügel's, to show how much of his gain is the masks'. */
const longSifted: FirstMode = (signal) => emd(signal, { maxModes: 1, siftings: 30 }).modes[0];
const percent = (share: number): string => `${Math.round(100 * share)}%`.padStart(14);

console.log('Two tones: the share of 0.67 ≤ f ≤ 1, −2 ≤ log10 a ≤ 0 that the first mode separates');
console.log(`${''.padEnd(22)}${'error < 0.5'.padStart(14)}${'error < 0.1'.padStart(14)}`);
for (const [name, firstMode] of [...methods, ['plain, 30 siftings', longSifted] as const]) {
  const map = separationMap(firstMode, CLOSE_TONES, 33, 10);
  console.log(name.padEnd(22) + percent(shareBelow(map, 0.5)) + percent(shareBelow(map, 0.1)));
}
if (svg) {
  writeFileSync(
    svg,
    drawMaps(methods.map(([name, firstMode]) => [name, separationMap(firstMode, WHOLE_MAP, 48, 40)])),
  );
}
