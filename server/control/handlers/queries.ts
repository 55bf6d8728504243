import { MASTER_GAIN, PARAMETERS } from '../../../src/engine/parameters.js';
import { durationSeconds } from '../../../src/sound/sound.js';
import type { Atom, Message } from '../../osc/message.js';
import { feedbackOf, type Control } from '../state/parameter-controller.js';
import { CHOICES, choiceMessage } from '../state/parts.js';
import type { Stage } from '../state/server-state.js';
import { statusMessage } from '../feedback/telemetry.js';
import type { Handler, Handlers } from './handler.js';
import { recordingMessage } from './recording.js';

/** As many tracks as a controller has faders for. */
const MIXER_TRACKS = 16;

/** The whole state. Tracks at their defaults are left out, but for the mixer's that were once moved. */
function dump(stage: Stage): Message[] {
  const { master, parts, controls, loader } = stage;
  const told = (control: Control): Message[] => feedbackOf(control, controls.get(control));
  return [
    ...loader.listing(),
    recordingMessage(stage),
    ...told({ holder: master, parameter: MASTER_GAIN }),
    ...parts.all.flatMap((holder) => [
      ...CHOICES.map((choice) => choiceMessage(holder, choice)),
      ...PARAMETERS.flatMap((parameter) => told({ holder, parameter })),
      ...holder.values
        .all()
        .filter(
          ({ parameter, track, value }) => track && (track <= MIXER_TRACKS || value !== parameter.default),
        )
        .flatMap(({ parameter, track }) => told({ holder, parameter, track })),
    ]),
  ];
}

const tracks: Handler = ({ sounds, bank }, call, [wanted]) => {
  const name = sounds.resolve(String(wanted));
  const sound = bank.get(sounds.members(name, false)[0].name);
  if (!sound) return;
  const pairs = sound.tracks.flatMap(({ frequencyHz, levelDb }) => [frequencyHz, levelDb]);
  call.answer({
    address: '/tracks',
    args: [name, sound.pitchHz, durationSeconds(sound), ...pairs],
    floats: true,
  });
};

/** 1 is a button's press. */
const portOf = (port?: Atom): number | undefined => (Number(port) > 1 ? Number(port) : undefined);

export const ASKING = {
  '/list': ({ loader }, call) => loader.listing().forEach(call.answer),
  '/tracks': tracks,
  '/status': (stage, call) => call.answer(statusMessage(stage)),
  '/dump': (stage, call) => dump(stage).forEach(call.answer),
  '/sync': ({ tasks, announcer }, call, args) => {
    const answer = (): void => {
      announcer.flush();
      call.client.send({ address: '/synced', args });
    };
    const pending = tasks.of(call.client.id);
    if (pending) call.later(() => pending.then(answer));
    else answer();
  },
  '/subscribe': ({ audience }, { client }, [port]) => audience.subscribe(client, portOf(port)),
  '/unsubscribe': ({ audience }, { client }, [port]) => {
    if (portOf(port)) audience.unsubscribe(client, portOf(port));
    else audience.forget(client);
  },
} satisfies Handlers;
