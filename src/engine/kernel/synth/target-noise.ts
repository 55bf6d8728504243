import { PackedSound } from '../packed-sound';
import { NOISE_BYTES, NoiseGenerator } from './noise-generator';

const HEAD_BYTES: usize = 16;
const NOISE_OF_TARGET_BYTES: usize = HEAD_BYTES + NOISE_BYTES;
export const TARGET_NOISES_BYTES: usize = 2 * NOISE_OF_TARGET_BYTES;

/** The noise part of a morph target. */
@unmanaged
export class TargetNoise {
  /** Its share of the power on the target's side of the morph. */
  share: f64;
  /** 0 while it is not in use. */
  soundId: i32;
  /** It is fading because its sound was freed. */
  soundFreed: bool;

  @inline get generator(): NoiseGenerator {
    return changetype<NoiseGenerator>(changetype<usize>(this) + HEAD_BYTES);
  }

  stop(): void {
    this.share = 0;
    this.soundId = 0;
    this.soundFreed = false;
  }

  /** Fades in if its sound is the target, and otherwise out. It stops only after a step has been played down to 0. */
  fade(targetId: i32, change: f64): void {
    if (this.soundId != 0 && this.soundId == targetId) this.share = min(1, this.share + change);
    else if (this.share > 0) this.share = max(0, this.share - change);
    else this.stop();
  }
}

/** A voice has two, so that one can fade out while the next fades in. A third waits for one of them to end. */
@unmanaged
export class TargetNoises {
  @inline at(index: i32): TargetNoise {
    return changetype<TargetNoise>(changetype<usize>(this) + NOISE_OF_TARGET_BYTES * index);
  }

  get share(): f64 {
    return min(1, this.at(0).share + this.at(1).share);
  }

  stop(): void {
    for (let index = 0; index < 2; index++) this.at(index).stop();
  }

  /** Moves the shares by `change` toward a target, or toward none. With `atOnce`, a first noise needs no fade. */
  advance(targetId: i32, seed: i32, change: f64, atOnce: bool): void {
    for (let index = 0; index < 2; index++) this.at(index).fade(targetId, change);
    if (targetId == 0 || this.at(0).soundId == targetId || this.at(1).soundId == targetId) return;
    const spare = this.at(i32(this.at(0).soundId != 0));
    if (spare.soundId != 0) return;
    spare.share = f64(atOnce && this.share == 0);
    spare.soundId = targetId;
    spare.generator.start(PackedSound.byId(targetId), seed);
  }
}
