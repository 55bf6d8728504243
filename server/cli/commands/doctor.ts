import type { Command, OptionValues } from 'commander';
import { advise } from '../../doctor/advice.js';
import { examine } from '../../doctor/examine.js';
import { say } from '../../terminal.js';
import { audioOptionsFrom, defineDeviceOptions } from '../audio-options.js';
import { numberIn } from '../options.js';

const HEADING_WIDTH = 10;

export function define(command: Command): void {
  defineDeviceOptions(command)
    .option('--seconds <seconds>', 'how long to count dropouts at each buffer size', numberIn(0.5, 600), 10)
    .action(async (flags: OptionValues) => {
      const onLine = (heading: string, text: string): void => say(`${heading}:`.padEnd(HEADING_WIDTH) + text);
      const advice = advise(await examine({ ...audioOptionsFrom(flags), seconds: flags.seconds, onLine }));
      say('');
      say(advice.length > 0 ? 'What to change:' : 'Nothing to change.');
      for (const line of advice) say(`- ${line}`);
      if (advice.length > 0) process.exitCode = 1;
    });
}
