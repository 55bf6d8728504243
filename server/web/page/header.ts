import { PART_COUNT } from '../../../src/engine/parameters.js';
import type { Desk } from './page-state.js';
import { byId, element, setPressed } from './dom.js';

const METER_RANGE_DB = 60;
/** A peak falls by about 20 dB a second, slowly enough to be read. */
const METER_FALL = 1 / METER_RANGE_DB;

const FIGURES: { key: string; text(value: number): string; alarming(value: number): boolean }[] = [
  { key: 'voices', text: String, alarming: () => false },
  { key: 'load', text: (load) => `${Math.round(100 * load)}%`, alarming: (load) => load > 0.7 },
  { key: 'dropouts', text: String, alarming: (count) => count > 0 },
  { key: 'late', text: String, alarming: () => false },
];

/** The strip that is always in view: parts, status, meters, record and panic. */
export function mountHeader(desk: Desk): void {
  mountParts(desk);
  mountStatus(desk);
  mountMeters(desk);
  byId('panic').onclick = () => desk.link.send('/panic');
  byId('record').onclick = () => desk.link.send(desk.number('/recording') ? '/record/stop' : '/record/start');
  desk.view(() => setPressed(byId('record'), desk.number('/recording') !== 0));
}

function mountParts(desk: Desk): void {
  for (let part = 1; part <= PART_COUNT; part++) {
    const button = element('button', {}, String(part));
    button.onclick = () => {
      desk.part = part;
      desk.show();
    };
    desk.view(() => {
      setPressed(button, desk.part === part);
      button.title = `Part ${part} ${desk.words(`/part/${part}/sound`).join('')}`;
    });
    desk.on('/playheads', () =>
      button.classList.toggle(
        'ringing',
        desk.playheads.some((head) => head.part === part),
      ),
    );
    byId('parts').append(button);
  }
}

function mountStatus(desk: Desk): void {
  for (const { key, text, alarming } of FIGURES) {
    const figure = element('dd', { id: key }, '–');
    byId('status').append(element('div', {}, element('dt', {}, key), figure));
    desk.on('/status', (args) => {
      const value = Number(args[args.indexOf(key) + 1]);
      figure.textContent = text(value);
      figure.classList.toggle('alarm', alarming(value));
    });
  }
}

function mountMeters(desk: Desk): void {
  const meters = byId('meters');
  desk.on('/meter', (peaks) => {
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
