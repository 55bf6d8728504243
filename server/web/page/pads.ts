import type { Desk } from './page-state.js';
import { byId, element } from './dom.js';

/** Places on the keyboard, the home row first, named as on a US layout. */
const KEYS = 'ASDFGHJKLQWERTYUIOPZXCVBNM';
const FLASH_MS = 60;

/** A pad and a key for each sound of the part's kit, and the hand that damps them. */
export function mountPads(desk: Desk): void {
  const pads = byId('pads');
  const strike = (index: number): void => {
    const pad = pads.children[index];
    if (!pad) return;
    desk.link.send(desk.partAddress(`pad/${index + 1}`), 1);
    desk.show(desk.sounds[index]);
    pad.classList.add('struck');
    setTimeout(() => pad.classList.remove('struck'), FLASH_MS);
  };

  let shown = '';
  desk.view(() => {
    const wanted = JSON.stringify([desk.part, desk.sounds]);
    if (wanted === shown) return;
    shown = wanted;
    pads.replaceChildren(
      ...desk.sounds.map((name, index) => {
        const pad = element('button', { title: desk.partAddress(`pad/${index + 1}`) }, name);
        pad.append(element('kbd', {}, KEYS[index] ?? ''));
        // A click comes only when the finger lifts, which is too late for music; Enter makes one with no pointer.
        pad.onpointerdown = () => strike(index);
        pad.onclick = ({ detail }) => detail === 0 && strike(index);
        return pad;
      }),
    );
  });

  const damp = (): void => desk.link.send(desk.partAddress('damp'));
  byId('damp').onclick = damp;
  byId('reset').onclick = () => desk.link.send(desk.partAddress('reset'));
  addEventListener('keydown', (event) => {
    if (event.code === 'Escape') desk.link.send('/panic');
    const typing = (event.target as HTMLElement).matches('select, input:not([type=range])');
    if (typing || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.code === 'Space') event.preventDefault();
    if (event.repeat) return;
    if (event.code === 'Space') damp();
    else if (event.code.startsWith('Key')) strike(KEYS.indexOf(event.code[3]));
  });
}
