// `serve()` hands out its dispatcher, so programs written for 0.1.0 can reach the state by the names that it had there.
import type {
  ChangeOptions,
  ParameterController,
  ParameterOwner,
  ParameterRef,
} from './parameter-controller.js';
import type { ServerState } from './server-state.js';

type ReleasedRef = Omit<ParameterRef, 'owner'> & { holder: ParameterOwner };

interface ReleasedNames {
  audience: ServerState['subscribers'];
  announcer: ServerState['broadcaster'];
  holder: ServerState['owner'];
  holderOf: ServerState['ownerOf'];
  controls: Pick<ParameterController, 'restFrame' | 'restore'> & {
    catchUp(owner: ParameterOwner, frame?: number): void;
    get(ref: ReleasedRef): number;
    set(ref: ReleasedRef, value: number, options: ChangeOptions): void;
  };
}

export type ReleasedState = ServerState & ReleasedNames;

/** Brings the owner's changes for later forward to `frame`. */
function catchUp(parameters: ParameterController, owner: ParameterOwner, frame: number): void {
  for (const { parameter, track, value } of owner.values.dropAfter(frame))
    parameters.set({ owner, parameter, track }, value, { frame });
}

/** The same state, with the names of 0.1.0 added to it. */
export function withReleasedNames(state: ServerState): ReleasedState {
  const { parameters } = state;
  const names: ReleasedNames = {
    audience: state.subscribers,
    announcer: state.broadcaster,
    holder: state.owner.bind(state),
    holderOf: state.ownerOf.bind(state),
    controls: {
      get restFrame() {
        return parameters.restFrame;
      },
      restore: parameters.restore.bind(parameters),
      catchUp: (owner, frame = state.engine.frame) => catchUp(parameters, owner, frame),
      get: (ref) => parameters.get({ ...ref, owner: ref.holder }),
      set: (ref, value, options) => parameters.set({ ...ref, owner: ref.holder }, value, options),
    },
  };
  return Object.assign(state, names);
}
