/** `ombak/server`: the server inside another Node program. */

export { NAMESPACE, type Address } from './control/namespace.js';
export { renderScore, type ScoreOptions } from './control/score/render-score.js';
export type { Message } from './osc/message.js';
export { serve, type RunningServer, type ServeOptions } from './serve.js';
