import { byId, element } from './dom.js';
import type { PageState } from './page-state.js';

/** Places on the keyboard, the home row first, named as on a US layout. */
const KEYS = 'ASDFGHJKLQWERTYUIOPZXCVBNM';
const FLASH_MS = 60;

/** A pad and a key for each sound of the part's kit, and the damp and reset buttons. */
export function mountPads(state: PageState): void {
  const pads = byId('pads');
  const strike = (index: number): void => {
    const pad = pads.children[index];
    if (!pad) return;
    state.socket.send(state.partAddress(`pad/${index + 1}`), 1);
    state.show(state.sounds[index]);
    pad.classList.add('struck');
    setTimeout(() => pad.classList.remove('struck'), FLASH_MS);
  };

  let shown = '';
  state.view(() => {
    const wanted = JSON.stringify([state.part, state.sounds]);
    if (wanted === shown) return;
    shown = wanted;
    pads.replaceChildren(
      ...state.sounds.map((name, index) => {
        const pad = element('button', { title: state.partAddress(`pad/${index + 1}`) }, name);
        pad.append(element('kbd', {}, KEYS[index] ?? ''));
        // A click comes only when the finger lifts, which is too late for music; Enter makes one with no pointer.
        pad.onpointerdown = () => strike(index);
        pad.onclick = ({ detail }) => detail === 0 && strike(index);
        return pad;
      }),
    );
  });

  const damp = (): void => state.socket.send(state.partAddress('damp'));
  byId('damp').onclick = damp;
  byId('reset').onclick = () => state.socket.send(state.partAddress('reset'));
  addEventListener('keydown', (event) => {
    if (event.code === 'Escape') state.socket.send('/panic');
    const typing = (event.target as HTMLElement).matches('select, input:not([type=range])');
    if (typing || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.code === 'Space') event.preventDefault();
    if (event.repeat) return;
    if (event.code === 'Space') damp();
    else if (event.code.startsWith('Key')) strike(KEYS.indexOf(event.code[3]));
  });
}
