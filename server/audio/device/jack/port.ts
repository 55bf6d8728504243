import koffi from 'koffi';
import type { Pointer } from '../../native.js';
import { AUDIO_TYPE, type JackClient } from './library.js';

/** One audio port of a JACK client. */
export class JackPort {
  private readonly port: Pointer;
  private address: Pointer | null = null;
  private view: Float32Array = new Float32Array();

  constructor(
    private readonly owner: JackClient,
    name: string,
    flag: number,
    alias?: string,
  ) {
    const port = owner.jack.jack_port_register(owner.client, name, AUDIO_TYPE, flag, 0);
    if (!port) throw new Error('it has no room for more ports');
    this.port = port;
    if (alias) owner.jack.jack_port_set_alias(port, alias);
  }

  get name(): string {
    return this.owner.jack.jack_port_name(this.port) as string;
  }

  /** JACK's own memory for the port in this period. It seldom moves, so the view of it is kept. */
  samples(frames: number): Float32Array {
    const address = this.owner.jack.jack_port_get_buffer(this.port, frames);
    if (address !== this.address || frames !== this.view.length) {
      this.address = address;
      this.view = address ? new Float32Array(koffi.view(address, 4 * frames)) : new Float32Array(frames);
    }
    return this.view;
  }
}
