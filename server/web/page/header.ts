import { PART_COUNT } from '../../../src/engine/layout.js';
import { byId, element, setPressed } from './dom.js';
import type { PageState } from './page-state.js';

const METER_RANGE_DB = 60;
/** A peak falls by about 20 dB a second, slowly enough to be read. */
const METER_FALL = 1 / METER_RANGE_DB;
/** Gain reduction is shown as the most of the last second, in which it comes this many times. */
const HELD_REDUCTIONS = 20;
/** From here on the ducking is heard. */
const ALARMING_REDUCTION_DB = 1;

const FIGURES: { key: string; text(value: number): string; alarming(value: number): boolean }[] = [
  { key: 'voices', text: String, alarming: () => false },
  { key: 'load', text: (load) => `${Math.round(100 * load)}%`, alarming: (load) => load > 0.7 },
  { key: 'dropouts', text: String, alarming: (count) => count > 0 },
  { key: 'late', text: String, alarming: () => false },
];

/** The strip that is always in view: parts, status, meters, record and panic. */
export function mountHeader(state: PageState): void {
  mountParts(state);
  mountStatus(state);
  mountMeters(state);
  mountReduction(state);
  byId('panic').onclick = () => state.socket.send('/panic');
  byId('record').onclick = () =>
    state.socket.send(state.number('/recording') ? '/record/stop' : '/record/start');
  state.view(() => setPressed(byId('record'), state.number('/recording') !== 0));
}

function mountParts(state: PageState): void {
  for (let part = 1; part <= PART_COUNT; part++) {
    const button = element('button', {}, String(part));
    button.onclick = () => {
      state.part = part;
      state.show();
    };
    state.view(() => {
      setPressed(button, state.part === part);
      button.title = `Part ${part} ${state.words(`/part/${part}/sound`).join('')}`;
    });
    state.on('/playheads', () =>
      button.classList.toggle(
        'ringing',
        state.playheads.some((head) => head.part === part),
      ),
    );
    byId('parts').append(button);
  }
}

function mountStatus(state: PageState): void {
  for (const { key, text, alarming } of FIGURES) {
    const figure = element('dd', { id: key }, '–');
    byId('status').append(element('div', {}, element('dt', {}, key), figure));
    state.on('/status', (args) => {
      const value = Number(args[args.indexOf(key) + 1]);
      figure.textContent = text(value);
      figure.classList.toggle('alarm', alarming(value));
    });
  }
}

function mountMeters(state: PageState): void {
  const meters = byId('meters');
  state.on('/meter', (peaks) => {
    if (meters.children.length !== peaks.length) meters.replaceChildren(...peaks.map(() => element('div')));
    peaks.forEach((peak, channel) => {
      const { style } = meters.children[channel] as HTMLElement;
      const level = 1 + (20 * Math.log10(Number(peak))) / METER_RANGE_DB;
      style.setProperty(
        '--level',
        String(Math.max(0, level, Number(style.getPropertyValue('--level')) - METER_FALL)),
      );
    });
  });
}

function mountReduction(state: PageState): void {
  const figure = byId('reduction');
  let recentDb: number[] = [];
  state.on('/reduction', ([latestDb]) => {
    recentDb = [...recentDb, Number(latestDb)].slice(-HELD_REDUCTIONS);
    const db = Math.max(...recentDb);
    figure.textContent = db < 0.05 ? '0 dB' : `−${db.toFixed(1)} dB`;
    figure.classList.toggle('alarm', db > ALARMING_REDUCTION_DB);
  });
}
