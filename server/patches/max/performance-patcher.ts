import { fromFader, type Parameter } from '../../../src/engine/parameters.js';
import { COLOURS, isSwitch, rgba, type Frame } from '../surface.js';
import { Patcher, message, shown, type MaxBox } from './patcher.js';
import type { MaxTransport, Recipient } from './transport.js';

const UNIT_STYLE = { whole: 0, decimal: 1, hertz: 3 } as const;

/** The attributes that give a live.dial or live.slider a parameter's range, curve and default. */
function liveAttributes(parameter: Parameter, words: string, colour: string): MaxBox['attributes'] {
  const { name, min, max, integer, unit, help } = parameter;
  // Max bends a control by a power. This one agrees with the parameter's own curve at half travel.
  const exponent = integer ? 1 : -Math.log2((fromFader(parameter, 0.5) - min) / (max - min));
  const valueof = {
    parameter_longname: words,
    parameter_shortname: name,
    parameter_type: integer ? 1 : 0,
    parameter_mmin: min,
    parameter_mmax: max,
    parameter_exponent: Number(exponent.toFixed(3)),
    parameter_initial_enable: 1,
    parameter_initial: [parameter.default],
    parameter_unitstyle: UNIT_STYLE[integer ? 'whole' : unit === 'Hz' ? 'hertz' : 'decimal'],
  };
  return {
    varname: words,
    hint: unit ? `${help} (${unit})` : help,
    textcolor: rgba(COLOURS.text),
    parameter_enable: 1,
    saved_attribute_attributes: { valueof },
    ...(parameter.group === 'track'
      ? { showname: 0, slidercolor: rgba(colour), tricolor: rgba(COLOURS.text) }
      : {
          activedialcolor: rgba(colour),
          activeneedlecolor: rgba(COLOURS.text),
          activefgdialcolor: rgba('#4a5160'),
        }),
  };
}

/** A patcher whose controls send to the server and follow its feedback, through a transport. */
export class PerformancePatcher extends Patcher {
  constructor(readonly transport: MaxTransport) {
    super();
  }

  /** The object that sends to the server, or to the chosen part. */
  to(scope: Recipient): string {
    return `s ${this.transport.bus}-to-${scope}`;
  }

  /** The objects that pick out the feedback for an address. */
  from(scope: Recipient, words: string): string[] {
    const routes = this.transport
      .address(scope, words)
      .split(' ')
      .map((word) => `route ${word}`);
    return [`r ${this.transport.bus}-from-${scope}`, ...routes];
  }

  /** The objects that send what reaches them to an address. */
  sending(scope: Recipient, words: string): string[] {
    return [`prepend ${this.transport.address(scope, words)}`, this.to(scope)];
  }

  /** The objects that send these addresses, with no arguments, on a bang. */
  asking(scope: Recipient, addresses: string[]): (MaxBox | string)[] {
    return [
      message(addresses.map((words) => this.transport.address(scope, words)).join(', ')),
      this.to(scope),
    ];
  }

  caption(text: string, frame: Frame, colour: string = COLOURS.text, fontsize = 11): void {
    this.chain(shown('comment', frame, { text, fontsize, textcolor: rgba(colour) }));
  }

  button(scope: Recipient, words: string, text: string, frame: Frame, colour: string = COLOURS.panel): void {
    const ink = rgba(COLOURS.text);
    const look = {
      text,
      varname: words,
      rounded: 6,
      bgcolor: rgba(colour),
      textcolor: ink,
      textoncolor: ink,
    };
    this.chain(shown('textbutton', frame, look), ...this.asking(scope, [words]));
  }

  /** A dial, slider or switch that sends its value, and follows changes made elsewhere. */
  value(scope: Recipient, words: string, parameter: Parameter, frame: Frame, colour: string): void {
    const look = {
      varname: words,
      hint: parameter.help,
      checkedcolor: rgba(colour),
      bgcolor: rgba(COLOURS.panel),
    };
    const control = isSwitch(parameter)
      ? shown('toggle', frame, look)
      : shown(
          parameter.group === 'track' ? 'live.slider' : 'live.dial',
          frame,
          liveAttributes(parameter, words, colour),
        );
    this.chain(...this.from(scope, words), 'prepend set', control, ...this.sending(scope, words));
  }
}
