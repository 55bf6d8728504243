import { OmbakError } from '../../../src/errors.js';
import { LIMITS } from '../../osc/limits.js';

/** What each kind of work costs, in about microseconds. */
export const COSTS = {
  /**
   * Reaching one address. It is at least the number of engine commands in a plain strike, so the budget bounds
   * those too.
   */
  route: 4,
  answer: 4,
  /** Matching a pattern or suggesting an address, plus 1 for each character. */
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
