import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { packagePath } from '../../src/io/package-path.js';

export const sharedPath = (...segments) => packagePath('..', 'shared', ...segments);

export const findProgram = (name) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));

/** What `.ci/install` unpacks and `.ci/build-audify` builds, since it cannot be installed in the usual way. */
export const EXTRAS = {
  'pipewire-alsa': packagePath('.ci', 'extra', 'pipewire-alsa'),
  audify: packagePath('.ci', 'extra', 'node_modules', 'audify'),
};

const isThere = (need) => {
  const path = need === 'shared' ? sharedPath() : EXTRAS[need];
  return path ? existsSync(path) : findProgram(need);
};

/**
 * For `describe.skipIf(lacks('jackd', 'shared'))`: says what is missing. 'shared' is the reference material beside
 * the checkout, and any other word is one of the `EXTRAS` or a program. In CI nothing may be missing.
 */
export function lacks(...needs) {
  const missing = needs.filter((need) => !isThere(need));
  if (missing.length === 0) return false;
  const names = missing.map((need) => (need === 'shared' ? '../shared' : need)).join(', ');
  if (process.env.CI) throw new Error(`CI must provide ${names}`);
  console.warn(`Skipped the tests that need ${names}: not found.`);
  return true;
}
