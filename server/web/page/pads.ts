import { byId, element } from './dom.js';
import type { PageState } from './page-state.js';

/** Places on the keyboard, the home row first, named as on a US layout. */
const KEYS = 'ASDFGHJKLQWERTYUIOPZXCVBNM';
const FLASH_MS = 60;

/** A pad and a letter for each key of the part's kit, and the damp and reset buttons. */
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

  const release = (index: number): void => {
    if (pads.children[index] && state.number(state.partAddress('note-off')))
      state.socket.send(state.partAddress(`pad/${index + 1}`), 0);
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
        pad.onpointerdown = ({ pointerId, isTrusted }) => {
          // The release comes to this pad even if the finger has slid off it.
          if (isTrusted) pad.setPointerCapture(pointerId);
          strike(index);
        };
        pad.onpointerup = pad.onpointercancel = () => release(index);
        pad.onclick = ({ detail }) => detail === 0 && strike(index);
        return pad;
      }),
    );
  });

  const damp = (): void => state.socket.send(state.partAddress('damp'));
  byId('damp').onclick = damp;
  byId('reset').onclick = () => state.socket.send(state.partAddress('reset'));
  addEventListener('keyup', ({ code }) => code.startsWith('Key') && release(KEYS.indexOf(code[3])));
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
