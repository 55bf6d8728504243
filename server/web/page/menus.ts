import { DAMPED, OPEN } from '../../../src/kit/strokes.js';
import { TUNINGS } from '../../../src/kit/tuning/named.js';
import { byId } from './dom.js';
import type { PageState } from './page-state.js';

/** The menus: the part's sound, morph target, tuning and stroke, and the presets. */
export function mountMenus(state: PageState): void {
  const playable = (): string[] => [...state.words('/kits'), ...state.words('/list')];
  mountMenu(state, 'sound', playable);
  mountMenu(state, 'target', () => ['', ...playable()]);
  mountMenu(state, 'tuning', () => [...TUNINGS.keys()]);
  mountMenu(state, 'stroke', () => [OPEN, DAMPED]);

  const recall = byId<HTMLSelectElement>('recall');
  state.view(() => fill(recall, ['', ...state.words('/preset/list')], 'Recall…'));
  recall.onchange = () => {
    state.socket.send('/preset/recall', recall.value);
    recall.value = '';
    recall.blur();
  };
  byId('presets').onsubmit = (event) => {
    event.preventDefault();
    state.socket.send('/preset/save', byId<HTMLInputElement>('preset-name').value);
  };
}

function mountMenu(state: PageState, word: string, choices: () => string[]): void {
  const menu = byId<HTMLSelectElement>(word);
  state.view(() => {
    const [chosen = ''] = state.words(state.partAddress(word));
    fill(menu, [...new Set([...choices(), chosen])], 'none');
    menu.value = chosen;
    menu.title = state.partAddress(word);
  });
  menu.onchange = () => {
    state.set(state.partAddress(word), menu.value);
    if (word === 'sound') state.show();
    // Give up the focus, so that the letter keys strike pads again and do not search the menu.
    menu.blur();
  };
}

/** An unchanged menu is left alone, because refilling closes it under the player's finger. */
function fill(menu: HTMLSelectElement, values: string[], emptyLabel: string): void {
  if (menu.length === values.length && values.every((value, at) => menu.options[at].value === value)) return;
  menu.replaceChildren(...values.map((value) => new Option(value || emptyLabel, value)));
}
