import { basename, dirname } from 'node:path';
import { OmbakError, withErrorContext } from '../../../src/errors.js';
import type { BatchProgress } from '../../bank/batch.js';
import type { Problems } from '../../bank/location.js';
import { normalizeName, soundName } from '../../bank/names.js';
import { NO_PINS, isPinnedSound, pinsFor, soundsOfKit, type Pins } from '../../bank/pins/pins.js';
import { restorePins, unmetPins } from '../../bank/pins/restore.js';
import type { Line } from '../lines.js';
import type { ChangeOptions } from '../state/parameter-controller.js';
import { NO_SELECTIONS, type PartState } from '../state/parts.js';
import type { ServerState } from '../state/server-state.js';
import { MEASURED, chooseTuning, isScalaPath, type ChosenTuning } from '../state/tunings.js';
import type { Preset } from './preset-file.js';

/** Where a recall tells what it could not find, and what else the player should know. */
export interface RecallReport {
  missing(text: string): void;
  notice(text: string): void;
  /** A sound has become playable. */
  loaded?(name: string): void;
  onProgress?(progress: BatchProgress): void;
}

/** A part's sound or target, as the preset names it. */
interface Choice {
  part: PartState;
  selection: 'sound' | 'target';
  name: string;
  line?: Line;
}

/**
 * One recall of a preset. All that is at hand changes at once. A part whose sound must be loaded goes on with its
 * present one until then, and gets the new one unless it has been given another meanwhile.
 */
export class Recall {
  private readonly choices: Choice[];
  private readonly allows: (path: string) => boolean;
  private unmet: Pins = NO_PINS;
  private waiting: (Choice & { revision: number })[] = [];
  private number = 0;

  /** With `whole`, every name gets back what it stood for, and not only those that parts hold. */
  constructor(
    private readonly state: ServerState,
    private readonly path: string,
    private readonly preset: Preset,
    private readonly report: RecallReport,
    private readonly whole = false,
  ) {
    this.allows = state.loader.readable();
    this.choices = state.parts.all.flatMap((part, at) =>
      (['sound', 'target'] as const).map((selection) => {
        const line = preset.parts[at].selections[selection];
        return { part, selection, line, name: normalizeName(line?.words[0] ?? '') };
      }),
    );
  }

  /** Throws and changes nothing if a line is wrong. Tells whether `finish` has anything to do. */
  start(options: ChangeOptions): boolean {
    const { state, preset, choices } = this;
    const { engine, parameters, parts, master, bank } = state;
    const wanted = this.whole
      ? preset.pins
      : pinsFor(
          preset.pins,
          choices.map(({ name }) => name),
        );
    const { standIns, ...unmet } = unmetPins(bank, wanted, preset.pins, this.allows);
    const changing = new Set([...unmet.sounds, ...unmet.kits].map(({ name }) => name));
    const waiting = choices.filter(({ name }) => changing.has(name) || this.loadedName(name) === undefined);
    if (!this.whole)
      withErrorContext(this.path, () =>
        this.checkLoadable(waiting.filter(({ name }) => !changing.has(name))),
      );
    const faults = new Set<string>();
    const tunings = preset.parts.map(({ selections }) =>
      withErrorContext(this.path, () => this.tuningOf(selections.tuning, faults)),
    );

    engine.atomically(() => {
      parameters.restore(master, preset.master, options);
      parts.all.forEach((part, at) => {
        parameters.restore(part, preset.parts[at].values, options);
        parts.setStroke(
          part,
          preset.parts[at].selections.stroke?.words[0].toLowerCase() ?? NO_SELECTIONS.stroke,
          options,
        );
        parts.setTuning(part, tunings[at], options);
      });
      for (const choice of choices) if (!waiting.includes(choice)) this.choose(choice, options);
    });
    this.number = ++state.recalls;
    state.missingPins = NO_PINS;
    this.unmet = unmet;
    this.waiting = waiting.map((choice) => ({
      ...choice,
      revision: choice.part.revisions[choice.selection],
    }));
    for (const fault of faults) this.report.missing(fault);
    if (standIns.length > 0) {
      const others = standIns.length > 1 ? ` and ${standIns.length - 1} more` : '';
      this.report.notice(
        `${standIns[0]}${others}: not found, so what is loaded under the same name is played`,
      );
    }
    return changing.size + waiting.length > 0;
  }

  /** Loads what the parts need and gives it to them, and then what else the preset knew of and is not loaded. */
  async finish(options: ChangeOptions): Promise<void> {
    const { state, report } = this;
    let failed = false;
    await this.restore(this.unmet, (text) => {
      failed = true;
      report.missing(text);
    });
    for (const { path, name, method } of this.preset.sources) {
      if (!this.isLatest() || this.waiting.every((choice) => this.loadedName(choice.name) !== undefined))
        break;
      const loadOptions = {
        name,
        analysis: method && { method },
        allows: this.whole ? undefined : this.allows,
        onProgress: report.onProgress,
      };
      const { loaded, ...problems } = await state.bank.load(path, loadOptions);
      for (const sound of loaded) report.loaded?.(sound);
      this.tell(problems, report.missing);
    }
    if (!this.isLatest()) return;
    const absent = this.waiting.map(({ name }) => name).filter((name) => !state.sounds.has(name));
    if (failed) state.missingPins = pinsFor(this.unmet, absent);
    for (const choice of this.waiting) {
      const { part, selection, name, revision } = choice;
      if (part.revisions[selection] !== revision) continue;
      this.choose(choice, options);
      if (this.loadedName(name) === undefined)
        report.missing(`${part.prefix}/${selection} is "${name}", which is missing`);
    }
    if (!this.whole) await this.restoreAbsent();
    state.bank.kits.reorder(this.preset.pins.kits.map(({ name }) => name));
  }

  private isLatest(): boolean {
    return this.state.recalls === this.number;
  }

  /** Takes no name from anything, and so makes a kit only of sounds that are as they were. */
  private async restoreAbsent(): Promise<void> {
    const { bank } = this.state;
    const { sounds, kits } = this.preset.pins;
    const tried = new Set([...this.unmet.sounds, ...this.unmet.kits]);
    const absent = sounds.filter((pin) => pin.path && !tried.has(pin) && !bank.get(pin.name));
    await this.restore({ sounds: absent, kits: [] }, this.report.notice);
    const others = new Set(
      sounds
        .filter((pin) => bank.get(pin.name) && !isPinnedSound(bank, pin.name, pin))
        .map(({ name }) => name),
    );
    const makeable = kits.filter(
      (pin) =>
        !tried.has(pin) && !bank.hasKit(pin.name) && !soundsOfKit(pin).some((sound) => others.has(sound)),
    );
    await this.restore({ sounds: [], kits: makeable }, this.report.notice);
  }

  private async restore(pins: Pins, onFailure: (text: string) => void): Promise<void> {
    const { state, report, allows } = this;
    if (!this.isLatest()) return;
    const isStillWanted = (): boolean => this.isLatest();
    const options = {
      allows: this.whole ? () => true : allows,
      isStillWanted,
      onProgress: report.onProgress,
    };
    this.tell(await restorePins(state.bank, pins, options), onFailure);
    for (const { name } of pins.sounds) if (state.bank.get(name)) report.loaded?.(name);
  }

  private tell({ failed, warnings }: Problems, onFailure: (text: string) => void): void {
    for (const { path, message } of warnings) this.report.notice(`${path}: ${message}`);
    for (const { path, message } of failed) onFailure(`${path}: ${message}`);
  }

  /** A name that is missing is held all the same, so that the part plays as soon as it is loaded. */
  private choose({ part, selection, name }: Choice, options: ChangeOptions): void {
    const { parts } = this.state;
    if (selection === 'sound') parts.setSound(part, this.loadedName(name) ?? name, options);
    else parts.setTarget(part, this.loadedName(name) ?? name, options);
  }

  private loadedName(name: string): string | undefined {
    const { sounds, bank } = this.state;
    if (name === '' || this.isPinned(name)) return name === '' || sounds.has(name) ? name : undefined;
    // A name that is not pinned may have had its folder in front only because another file was loaded first.
    const inFolder = (path = ''): string => `${normalizeName(basename(dirname(path)))}/${soundName(path)}`;
    return (
      sounds.find(name) ??
      bank.names().find((other) => inFolder(bank.source(other)?.path) === name) ??
      bank.kitNames().find((other) => inFolder(bank.kitMaker.originOf(other).path) === name)
    );
  }

  private isPinned(name: string): boolean {
    const { sounds, kits } = this.preset.pins;
    return sounds.some((pin) => pin.name === name) || kits.some((pin) => pin.name === name);
  }

  /** A name that is neither loaded nor pinned is a mistake, unless a `/load` line that may be read could bring it. */
  private checkLoadable([lacking]: Choice[]): void {
    const { sources } = this.preset;
    if (!lacking || sources.some(({ path }) => this.allows(path))) return;
    if (sources.length > 0) this.state.folders.toRead(sources[0].path);
    withErrorContext(`line ${lacking.line?.number}`, () => this.state.sounds.resolve(lacking.name));
  }

  /** A Scala file that cannot be read leaves the part as recorded. */
  private tuningOf(line: Line | undefined, faults: Set<string>): ChosenTuning {
    if (!line) return MEASURED;
    try {
      return withErrorContext(`line ${line.number}`, () =>
        chooseTuning(line.words, (path) => this.state.folders.toRead(path)),
      );
    } catch (error) {
      if (!(error instanceof OmbakError) || !line.words.every(isScalaPath)) throw error;
      faults.add(`${this.path}: ${error.message}`);
      return MEASURED;
    }
  }
}
