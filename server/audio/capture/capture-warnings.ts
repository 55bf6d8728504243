import { countOf } from '../../terminal.js';

const PERMISSION: Partial<Record<NodeJS.Platform, string>> = {
  darwin:
    'allow the program that started Ombak (Terminal or Max) in System Settings > Privacy & Security > Microphone',
  win32: 'let desktop apps use the microphone in Settings > Privacy & security > Microphone',
};

/** A real input always has some noise. A system that refuses the microphone gives zeros, and no error. */
export function digitalSilenceText(platform: NodeJS.Platform = process.platform): string {
  const remedy = PERMISSION[platform] ?? 'see that it is connected and not muted';
  return `the audio input gives only digital silence: ${remedy}, or choose another with --input`;
}

export function gapsText(gaps: number): string {
  return `the capture has ${countOf(gaps, 'gap')} where the input lost samples; capture it again, or see \`ombak doctor\``;
}
