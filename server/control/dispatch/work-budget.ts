import { OmbakError } from '../../../src/errors.js';
import { LIMITS } from '../../osc/limits.js';

/** What each kind of work costs, in steps of about a microsecond. */
export const COSTS = {
  /** No fewer than the commands that a plain strike gives the engine. */
  route: 4,
  answer: 4,
  /** Matching a pattern or guessing an address, besides a step for each character. */
  search: 48,
  /** Going through the ringing voices. */
  voices: 50,
  /** Finding a path or listing a folder. */
  path: 125,
  file: 500,
} as const;

/** The work that one packet may still cause, so that no packet holds up the strikes behind it for long. */
export class WorkBudget {
  private cost: number = LIMITS.costPerPacket;

  get spent(): boolean {
    return this.cost < 0;
  }

  readonly spend = (cost: number): void => {
    this.cost -= cost;
    if (this.spent)
      throw new OmbakError('one packet asks for too much; narrow the pattern or split the bundle');
  };
}
