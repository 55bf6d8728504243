import { Engine, type SoundHandle } from '../../../src/engine/engine.js';
import type { Sound } from '../../../src/sound/sound.js';

/** An engine for a dry run. It checks every command as usual and then drops it, and its time is set by hand. */
export class SilentEngine extends Engine {
  nowFrame = 0;

  override get frame(): number {
    return this.nowFrame;
  }

  /** Packing takes as long as loading, and nothing here reads the tracks. */
  override addSound(sound: Sound): SoundHandle {
    return super.addSound({ ...sound, tracks: [], noise: undefined });
  }

  protected override send(): void {}
}
