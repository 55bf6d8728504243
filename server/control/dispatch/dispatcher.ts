import { MAX_SCHEDULED } from '../../../src/engine/layout.js';
import { OmbakError, messageOf } from '../../../src/errors.js';
import { decodePacket, type Batch, type ReceivedMessage } from '../../osc/decode.js';
import { LIMITS } from '../../osc/limits.js';
import type { Atom, Message } from '../../osc/message.js';
import type { Connection, Peer } from '../../osc/peer.js';
import type { Client } from '../feedback/subscribers.js';
import { execute } from '../handlers/execute.js';
import { currentValue } from '../handlers/setting.js';
import { withReleasedNames, type ReleasedState } from '../state/released-names.js';
import { ServerState, type MessageContext, type ServerStateOptions } from '../state/server-state.js';
import { RepeatGuard, isAnswer, looksLikeQuestion } from './echoes.js';
import { findRoute, findRoutes, type Route } from './router.js';
import { COSTS, WorkBudget } from './work-budget.js';

export type { Connection, Message, Peer };

export interface DispatcherOptions extends ServerStateOptions {
  /** Sees every message as it arrives. `timeMs` is its timetag, or 0. */
  onMessage?(label: string, message: Message, timeMs: number): void;
  /** Sees what the sender gets as `/error`. */
  onError?(label: string, address: string, text: string): void;
}

/** The one way in, for every transport and for scores: routes messages, times them, and answers. */
export class Dispatcher {
  readonly state: ServerState;
  private readonly repeatsToSender = new RepeatGuard();
  private readonly repeatsToHost = new RepeatGuard();
  private connections = 0;

  constructor(private readonly options: DispatcherOptions) {
    this.state = new ServerState(options);
  }

  /** @deprecated Use `state`. */
  get stage(): ReleasedState {
    return withReleasedNames(this.state);
  }

  /** A UDP sender is known by its socket, so its connection need not outlast a packet. */
  connect(peer: Peer): Connection {
    const { label, udp, withoutPlayheads } = peer;
    const id = udp ? label : String(++this.connections);
    const client: Client = { id, label, udp, withoutPlayheads, send: (message) => peer.send(message) };
    return {
      receive: (packet) => this.receive(client, packet),
      dispatch: (message, frame) => {
        this.options.onMessage?.(label, message, 0);
        this.run(client, [message], new WorkBudget(), frame);
      },
      settled: () => this.state.tasks.of(id),
      close: () => this.state.subscribers.forget(client),
    };
  }

  /** The present value at an address, if it has one. */
  read(address: string): Atom[] | undefined {
    const route = findRoute(address);
    const exists =
      route?.entry.kind === 'value' &&
      (!route.placeholders.ID || this.state.voices.find(route.placeholders.ID));
    return exists ? currentValue(this.state, route).args : undefined;
  }

  private receive(client: Client, packet: Uint8Array): void {
    const budget = new WorkBudget();
    try {
      const batches = decodePacket(packet);
      for (const batch of batches) {
        for (const message of batch.messages) this.options.onMessage?.(client.label, message, batch.timeMs);
        if (batch.timeMs === 0) this.run(client, batch.messages, budget);
        else this.schedule(client, batch, packet.length / batches.length, budget);
      }
    } catch (error) {
      this.refuse(client, '/', error);
    }
  }

  private schedule(client: Client, { timeMs, messages }: Batch, bytes: number, budget: WorkBudget): void {
    const { state } = this;
    const run = (): void => {
      const frame = state.live?.frameAt(timeMs) ?? 0;
      const late = frame < state.engine.frame;
      if (late) state.lateMessages += messages.length;
      this.run(client, messages, budget, late ? undefined : frame);
    };
    try {
      state.scheduler.add({ timeMs, messages: messages.length, bytes, run });
    } catch (error) {
      this.refuse(client, messages[0].address, error);
    }
  }

  /** The messages reach the audio together. One that is refused leaves the others standing. */
  private run(client: Client, messages: ReceivedMessage[], budget: WorkBudget, frame?: number): void {
    try {
      // Check for room first. If the engine refused the batch at its end, the state would already hold its changes.
      if (frame !== undefined && this.state.engine.stats().pending > MAX_SCHEDULED - LIMITS.costPerPacket) {
        throw new OmbakError('too many events fall at the same time');
      }
      this.state.engine.atomically(() => {
        for (const message of messages) if (!budget.spent) this.route(client, message, budget, frame);
      });
    } catch (error) {
      this.refuse(client, messages[0].address, error);
    }
  }

  private route(client: Client, message: ReceivedMessage, budget: WorkBudget, frame?: number): void {
    if (isAnswer(message)) return;
    try {
      const exact = findRoute(message.address);
      const routes = exact
        ? [exact]
        : findRoutes(message.address, { existing: this.state.existing, spend: budget.spend });
      if (message.fault) throw new OmbakError(message.fault);
      budget.spend(COSTS.route * routes.length);
      // The sender of a pattern does not know what it matched, and so is told like any other subscriber.
      const origin = exact && client;
      const refusals = routes.flatMap((route) => {
        try {
          if (!budget.spent)
            execute(this.state, this.contextFor(client, route, budget, frame, origin), route, message.args);
          return [];
        } catch (error) {
          return [error];
        }
      });
      // A pattern is refused only if nothing takes it: /part/*/strike passes over the empty parts.
      if (refusals.length === routes.length || budget.spent) throw refusals.at(budget.spent ? -1 : 0);
    } catch (error) {
      this.refuse(client, message.address, error);
    }
  }

  private contextFor(
    client: Client,
    { address, placeholders }: Route,
    budget: WorkBudget,
    frame?: number,
    origin?: Client,
  ): MessageContext {
    const refuse = (error: unknown): void => this.refuse(client, address, error);
    return {
      placeholders,
      client,
      frame,
      origin,
      refuse,
      spend: budget.spend,
      later: (work) => this.state.tasks.start(client.id, () => work().catch(refuse)),
      answer: (message) => {
        budget.spend(COSTS.answer + message.args.length / 4);
        if (looksLikeQuestion(message)) this.answerSparingly(client, address, message);
        else this.state.subscribers.answer(client, message);
      },
    };
  }

  private refuse(client: Client, sentAddress: string, error: unknown): void {
    const address = sentAddress.slice(0, LIMITS.addressLength);
    const text = error instanceof OmbakError ? error.message : `internal error: ${messageOf(error)}`;
    if (this.answerSparingly(client, `${address} ${text}`, { address: '/error', args: [address, text] }))
      this.options.onError?.(client.label, address, text);
  }

  /**
   * For an answer that another program might answer in turn. Each way back has its own limit, so that one sender
   * cannot use up another's, and a program that sends from ever new sockets still stops. True if the host got it.
   */
  private answerSparingly(client: Client, words: string, message: Message): boolean {
    if (this.repeatsToSender.permits(`${client.id} ${words}`)) client.send(message);
    const permitted = this.repeatsToHost.permits(`${client.udp?.host ?? client.id} ${words}`);
    if (permitted) this.state.subscribers.copyToHost(client, message);
    return permitted;
  }
}
