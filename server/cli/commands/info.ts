import type { Command } from 'commander';
import { hzToNote } from '../../../src/kit/tuning/tuning.js';
import { durationSeconds, type Sound } from '../../../src/sound/sound.js';
import { soundName } from '../../bank/names.js';
import { openSound } from '../../bank/open-sound.js';
import { say } from '../../terminal.js';
import { analysisFrom, defineAnalysisOptions, type AnalysisFlags } from '../analysis-options.js';

const NOTE_NAMES = ['C', 'C#', 'D', 'Eb', 'E', 'F', 'F#', 'G', 'Ab', 'A', 'Bb', 'B'];
const COLUMNS = ['track', 'frequency Hz', 'ratio', 'level dBFS', 'excess dB', 'start s', 'end s'];

/** In seconds, Hz and dBFS. */
interface Summary {
  name: string;
  method: string;
  duration: number;
  sampleRate: number;
  channels: number;
  onset: number;
  pitch: number;
  noiseBands: number;
  tracks: { frequency: number; level: number; excess: number; start: number; end: number }[];
}

export function define(command: Command): void {
  command.argument('<sound>', 'a .ombak file, an SDIF file or a recording').option('--json', 'print JSON');
  defineAnalysisOptions(command).action(async (path: string, flags: AnalysisFlags & { json?: boolean }) => {
    const summary = summarise(soundName(path), await openSound(path, analysisFrom(flags)));
    (flags.json ? JSON.stringify(summary, undefined, 2).split('\n') : tableOf(summary)).forEach(say);
  });
}

function summarise(name: string, sound: Sound): Summary {
  const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));
  return {
    name,
    method: sound.method,
    duration: durationSeconds(sound),
    sampleRate: sound.sampleRate,
    channels: sound.channelCount,
    onset: rounded(sound.onsetSeconds, 6),
    pitch: rounded(sound.pitchHz, 3),
    noiseBands: sound.noise ? sound.noise.edgesHz.length - 1 : 0,
    tracks: sound.tracks.map(({ frequencyHz, levelDb, excessDb, timesSeconds }) => ({
      frequency: rounded(frequencyHz, 3),
      level: rounded(levelDb, 2),
      excess: rounded(excessDb, 2),
      start: rounded(timesSeconds[0], 6),
      end: rounded(timesSeconds[timesSeconds.length - 1], 6),
    })),
  };
}

function tableOf(summary: Summary): string[] {
  const { name, method, duration, sampleRate, channels, onset, pitch, noiseBands, tracks } = summary;
  const rows = tracks.map(({ frequency, level, excess, start, end }, index) => [
    String(index + 1),
    frequency.toFixed(2),
    pitch > 0 ? (frequency / pitch).toFixed(3) : '-',
    level.toFixed(1),
    excess.toFixed(1),
    start.toFixed(3),
    end.toFixed(3),
  ]);
  return [
    `${name}: ${duration.toFixed(2)} s, ${sampleRate} Hz, ${channels === 1 ? 'mono' : 'stereo'}, onset at ${onset.toFixed(3)} s`,
    pitch > 0 ? `pitch ${pitch.toFixed(1)} Hz (${noteName(pitch)})` : 'no pitch',
    `${tracks.length} tracks and ${noiseBands} noise bands, method ${method}`,
    '',
    ...[COLUMNS, ...rows].map((row) =>
      row.map((cell, at) => cell.padStart(Math.max(7, COLUMNS[at].length))).join('  '),
    ),
  ];
}

function noteName(hz: number): string {
  const note = Math.round(hzToNote(hz));
  const cents = Math.round(100 * (hzToNote(hz) - note));
  const name = `${NOTE_NAMES.at(note % 12)}${Math.floor(note / 12) - 1}`;
  return `${name} ${cents < 0 ? '' : '+'}${cents} cents, MIDI note ${note}`;
}
