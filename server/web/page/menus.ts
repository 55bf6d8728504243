import type { Desk } from './page-state.js';
import { byId } from './dom.js';

const TUNINGS: string[] = ['measured', 'slendro', 'pelog', '12tet'];

/** The menus: the part's sound, morph target and tuning, and the presets. */
export function mountChoices(desk: Desk): void {
  const playable = (): string[] => [...desk.words('/kits'), ...desk.words('/list')];
  mountMenu(desk, 'sound', playable);
  mountMenu(desk, 'target', () => ['', ...playable()]);
  mountMenu(desk, 'tuning', () => TUNINGS);

  const recall = byId<HTMLSelectElement>('recall');
  desk.view(() => fill(recall, ['', ...desk.words('/preset/list')], 'Recall…'));
  recall.onchange = () => {
    desk.link.send('/preset/recall', recall.value);
    recall.value = '';
    recall.blur();
  };
  byId('presets').onsubmit = (event) => {
    event.preventDefault();
    desk.link.send('/preset/save', byId<HTMLInputElement>('preset-name').value);
  };
}

function mountMenu(desk: Desk, word: string, choices: () => string[]): void {
  const menu = byId<HTMLSelectElement>(word);
  desk.view(() => {
    const [chosen = ''] = desk.words(desk.partAddress(word));
    fill(menu, [...new Set([...choices(), chosen])], 'none');
    menu.value = chosen;
    menu.title = desk.partAddress(word);
  });
  menu.onchange = () => {
    desk.set(desk.partAddress(word), menu.value);
    if (word === 'sound') desk.show();
    // The letter keys strike again, and do not search the menu.
    menu.blur();
  };
}

/** An unchanged menu is left alone, because refilling closes it under the player's finger. */
function fill(menu: HTMLSelectElement, values: string[], emptyLabel: string): void {
  if (menu.length === values.length && values.every((value, at) => menu.options[at].value === value)) return;
  menu.replaceChildren(...values.map((value) => new Option(value || emptyLabel, value)));
}
