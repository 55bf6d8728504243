import type { Atom } from '../../osc/message.js';
import type { CommandAddress } from '../namespace.js';
import type { MessageContext, ServerState } from '../state/server-state.js';

/**
 * Carries out a message whose arguments have the types and ranges that the namespace declares. To refuse, it throws
 * before it has changed anything.
 */
export type Handler = (state: ServerState, context: MessageContext, args: Atom[]) => void;

export type Handlers = Partial<Record<CommandAddress, Handler>>;
