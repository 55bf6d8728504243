import { maxAbstraction, maxHelp } from './max/abstraction.js';
import { maxPerformance } from './max/performance.js';
import { NODE_TRANSPORT, UDP_TRANSPORT } from './max/transport.js';
import { pdAbstraction } from './pd/abstraction.js';
import { pdHelp } from './pd/help.js';
import { pdLancaran } from './pd/lancaran.js';
import { pdPerformance } from './pd/performance.js';
import { touchOscLayout } from './touchosc/layout.js';

/** Every generated file, by its path in `patches`. */
export function generatedPatches(): Record<string, string | Uint8Array> {
  return {
    'max/patchers/ombak.maxpat': maxAbstraction(),
    'max/help/ombak.maxhelp': maxHelp(),
    'max/extras/ombak-perform.maxpat': maxPerformance(NODE_TRANSPORT),
    'max/extras/ombak-perform-udp.maxpat': maxPerformance(UDP_TRANSPORT),
    'pd/ombak.pd': pdAbstraction(),
    'pd/ombak-help.pd': pdHelp(),
    'pd/ombak-perform.pd': pdPerformance(),
    'pd/ombak-lancaran.pd': pdLancaran(),
    'touchosc/ombak.tosc': touchOscLayout(),
  };
}
