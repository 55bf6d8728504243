import {
  MASTER_GAIN,
  PARAMETERS,
  TRACK_PARAMETERS,
  fromFader,
  toFader,
  type Parameter,
} from '../../../src/engine/parameters.js';
import { byId, element, setPressed } from './dom.js';
import type { PageState } from './page-state.js';

/** A longer group takes two columns. */
const COLUMN_LENGTH = 7;
const SHORT_UNITS: Record<string, string> = { semitones: 'st', 'dB/octave': 'dB/oct' };

/** One control for each row of the parameter table. */
export function mountControls(state: PageState): void {
  const panels: HTMLElement[] = [];
  const addPanel = (title: string, controls: HTMLElement[]): void => {
    const content = [element('h2', {}, title), ...controls];
    const last = panels[panels.length - 1] as HTMLElement | undefined;
    // A group joins the column before it if both fit.
    if (last && last.querySelectorAll('.control').length + controls.length <= COLUMN_LENGTH)
      last.append(...content);
    else
      panels.push(
        element('section', { className: controls.length > COLUMN_LENGTH ? 'wide' : '' }, ...content),
      );
  };
  const partGroup = (group: string): HTMLElement[] =>
    PARAMETERS.filter((parameter) => parameter.group === group).map((parameter) =>
      control(state, parameter, () => state.partAddress(parameter.name)),
    );
  for (const group of new Set(PARAMETERS.map((parameter) => parameter.group))) {
    if (group !== 'playing') addPanel(group, partGroup(group));
  }
  addPanel(
    'track',
    TRACK_PARAMETERS.map((parameter) =>
      control(state, parameter, () => state.partAddress(`track/${state.track}/${parameter.name}`)),
    ),
  );
  addPanel('playing', partGroup('playing'));
  byId('controls').append(...panels);
  byId('master').append(control(state, MASTER_GAIN, () => '/master/gain'));
}

function control(state: PageState, parameter: Parameter, address: () => string): HTMLElement {
  const isSwitch = parameter.integer && parameter.max === 1;
  const shownAddress = element('code');
  const box = element('div', { className: 'control', title: parameter.help });
  const show = (isSwitch ? addSwitch : addFader)(box, parameter, (value) => state.set(address(), value));
  box.append(shownAddress);
  state.view(() => {
    const value = state.number(address(), parameter);
    shownAddress.textContent = box.dataset.address = address();
    box.classList.toggle('moved', value !== parameter.default);
    show(value);
  });
  return box;
}

type Setter = (value: number) => void;

function addSwitch(box: HTMLElement, { name }: Parameter, set: Setter): Setter {
  const button = element('button', { onclick: () => set(button.ariaPressed === 'true' ? 0 : 1) }, name);
  box.append(button);
  return (value) => setPressed(button, value !== 0);
}

function addFader(box: HTMLElement, parameter: Parameter, set: Setter): Setter {
  const { name, unit, min, max, integer } = parameter;
  const step = integer ? String(1 / (max - min)) : 'any';
  const fader = element('input', { type: 'range', min: '0', max: '1', step, ariaLabel: name });
  const field = element('input', { type: 'number', step: integer ? '1' : 'any', ariaLabel: `${name} value` });
  let shown = parameter.default;
  fader.oninput = () => set(fromFader(parameter, fader.valueAsNumber));
  fader.ondblclick = () => set(parameter.default);
  field.onchange = () => {
    const typed = Math.min(max, Math.max(min, field.valueAsNumber));
    if (!Number.isNaN(typed)) set(integer ? Math.round(typed) : typed);
  };
  // Give up the focus, so that the letter keys strike pads again.
  field.onkeyup = ({ key }) => key === 'Enter' && field.blur();
  field.onblur = () => (field.value = rounded(shown));
  box.append(element('label', {}, name), field, element('span', {}, SHORT_UNITS[unit] ?? unit), fader);
  return (value) => {
    shown = value;
    const ends = [toFader(parameter, value), toFader(parameter, parameter.default)];
    fader.valueAsNumber = ends[0];
    fader.style.setProperty('--from', `${100 * Math.min(...ends)}%`);
    fader.style.setProperty('--to', `${100 * Math.max(...ends)}%`);
    if (document.activeElement !== field) field.value = rounded(value);
  };
}

function rounded(value: number): string {
  return String(Number(value.toFixed(Math.abs(value) < 100 ? 2 : 0)));
}
