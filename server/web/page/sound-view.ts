import type { Spectrum } from '../protocol.js';
import { Chart, freshContext } from './chart.js';
import type { Desk } from './page-state.js';
import { byId } from './dom.js';
import { MAX_TRACKS } from '../../../src/sound/sound.js';

/** A pointer that moves less than this, in pixels, has clicked. */
const DRAG_DISTANCE = 6;
const KEPT_SPECTRA = 32;

/** The picture of the sound in view, its playheads, and the two gestures on it: solo and scrub. */
export class Stage {
  private readonly chart = new Chart(byId('spectrum'));
  private readonly overlay = byId<HTMLCanvasElement>('playheads');
  /** A name with no spectrum is on its way. */
  private readonly spectra = new Map<string, Spectrum | undefined>();
  /** Each page scrubs with a voice of its own. */
  private readonly scrubVoice = `scrub-${Math.random().toString(36).slice(2, 8)}`;
  private drawn: unknown[] = [];

  constructor(private readonly desk: Desk) {
    desk.view(() => this.draw());
    desk.on('/playheads', () => this.drawPlayheads());
    desk.on('/loaded', ([name]) => this.spectra.delete(String(name)));
    desk.onConnect(() => this.spectra.clear());
    new ResizeObserver(() => desk.refresh()).observe(this.overlay);
    this.overlay.onpointerdown = (event) => this.follow(event);
  }

  private get spectrum(): Spectrum | undefined {
    const name = this.desk.shownSound;
    if (name !== undefined && !this.spectra.has(name)) void this.fetchSpectrum(name);
    return this.spectra.get(name ?? '');
  }

  private async fetchSpectrum(name: string): Promise<void> {
    if (this.spectra.size >= KEPT_SPECTRA) this.spectra.clear();
    this.spectra.set(name, undefined);
    const response = await fetch(`/sounds/${encodeURIComponent(name)}`).catch(() => undefined);
    if (!response?.ok) return;
    this.spectra.set(name, (await response.json()) as Spectrum);
    this.desk.refresh();
  }

  private soloAddress(track: number): string {
    return this.desk.partAddress(`track/${track}/solo`);
  }

  private get soloed(): number[] {
    const tracks = Array.from({ length: MAX_TRACKS }, (_, index) => index + 1);
    return tracks.filter((track) => this.desk.number(this.soloAddress(track)) !== 0);
  }

  private draw(): void {
    const { spectrum, soloed, overlay } = this;
    const hint = soloed.length > 0 ? `solo ${soloed.join(', ')}` : 'click a track to solo, drag to scrub';
    byId('caption').textContent = spectrum
      ? `${this.desk.shownSound} · ${spectrum.pitchHz.toFixed(1)} Hz · ${spectrum.tracks.length} tracks · ${hint}`
      : (this.desk.shownSound ?? 'Choose a sound, or drop a recording here');
    const wanted = [spectrum, soloed.join(), overlay.clientWidth, overlay.clientHeight];
    if (wanted.every((value, at) => value === this.drawn[at])) return;
    this.drawn = wanted;
    this.chart.draw(spectrum, soloed);
  }

  private drawPlayheads(): void {
    const { chart, desk } = this;
    const context = freshContext(this.overlay);
    context.fillStyle = '#63c7b2';
    for (const { part, name, position } of desk.playheads) {
      if (part !== desk.part) continue;
      context.globalAlpha = name === desk.shownSound ? 1 : 0.25;
      context.fillRect(chart.x(position) - 1, chart.top, 2, chart.bottom - chart.top);
    }
  }

  private follow(down: PointerEvent): void {
    const { overlay } = this;
    let scrub: Scrub | undefined;
    overlay.setPointerCapture(down.pointerId);
    overlay.onpointermove = ({ offsetX }) => {
      if (!scrub && Math.abs(offsetX - down.offsetX) < DRAG_DISTANCE) return;
      const position = this.chart.positionAt(offsetX);
      scrub ??= this.startScrub(position);
      scrub.move(position);
    };
    overlay.onpointerup = overlay.onpointercancel = ({ type }) => {
      overlay.onpointermove = overlay.onpointerup = overlay.onpointercancel = null;
      if (scrub) scrub.end?.();
      else if (type === 'pointerup') this.solo(down);
    };
  }

  /** Frozen voices are dragged along. Otherwise the finger holds a voice, and later strikes keep their attack. */
  private startScrub(start: number): Scrub {
    const { desk, scrubVoice } = this;
    const held =
      desk.playheads.some(({ part }) => part === desk.part) && desk.number(desk.partAddress('freeze'));
    if (held) return { move: (position) => desk.set(desk.partAddress('position'), position) };
    if (desk.shownSound === undefined) return { move: () => undefined };
    desk.link.send(
      '/play',
      desk.shownSound,
      'part',
      desk.part,
      'id',
      scrubVoice,
      'freeze',
      1,
      'position',
      start,
    );
    return {
      move: (position) => desk.link.send(`/voice/${scrubVoice}/position`, position),
      end: () => desk.link.send(`/voice/${scrubVoice}/damp`),
    };
  }

  /** A click on a soloed track or on nothing ends the solo. With Shift the other solos stay. */
  private solo({ offsetX, offsetY, shiftKey }: PointerEvent): void {
    const { desk, spectrum, soloed } = this;
    const track = spectrum && this.chart.trackAt(spectrum, offsetX, offsetY);
    if (!shiftKey) for (const other of soloed) if (other !== track) desk.set(this.soloAddress(other), 0);
    if (track === undefined) return;
    desk.track = track;
    desk.set(this.soloAddress(track), soloed.includes(track) ? 0 : 1);
  }
}

interface Scrub {
  move(position: number): void;
  end?(): void;
}
