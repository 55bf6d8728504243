import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { request } from 'node:http';
import { basename, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { OmbakError } from '../../src/errors.js';
import { fileError } from '../../src/io/file-error.js';
import { folderName, freeName, hasSoundEnding, soundName } from '../bank/names.js';
import type { Atom } from '../osc/message.js';
import type { Endpoint } from '../osc/peer.js';

/** `/load` reads only the folders that the server was started with, so a file from anywhere else is uploaded. */

/** Stops a mistake such as dropping the home folder. */
const MAX_ENTRIES = 10_000;
/** Enough to keep the server's analysis workers busy. */
const AT_ONCE = 4;

interface Answer {
  name?: string;
  warnings?: string[];
  error?: string;
}

async function upload(
  { host, port }: Endpoint,
  path: string,
  query: Record<string, string>,
): Promise<Answer> {
  const { size } = await stat(path);
  const url = `/sounds/${encodeURIComponent(basename(path))}?${new URLSearchParams(query)}`;
  return new Promise<Answer>((resolve, reject) => {
    const options = { host, port: port + 1, path: url, method: 'PUT', headers: { 'content-length': size } };
    const put = request(options, (response) => resolve(json(response) as Promise<Answer>)).on(
      'error',
      reject,
    );
    createReadStream(path)
      .on('error', (error) => put.destroy(error))
      .pipe(put);
  });
}

async function soundFilesBelow(root: string): Promise<string[]> {
  const [folders, files]: string[][] = [[root], []];
  let entryCount = 0;
  for (const folder of folders) {
    for (const entry of await readdir(folder, { withFileTypes: true })) {
      if (++entryCount > MAX_ENTRIES) throw new OmbakError(`${root} holds more than ${MAX_ENTRIES} files`);
      if (entry.name.startsWith('.')) continue;
      if (entry.isDirectory()) folders.push(join(folder, entry.name));
      else if (hasSoundEnding(entry.name)) files.push(join(folder, entry.name));
    }
  }
  if (files.length === 0) throw new OmbakError(`there are no recordings or sounds in ${root}`);
  return files;
}

/** What follows the path in `load PATH [NAME] [method METHOD]`. */
function loadOptions(atoms: Atom[]): { name?: string; method?: string } {
  const words = atoms.map(String);
  const name = words.length % 2 === 1 ? words.shift() : undefined;
  if (words.length === 0) return { name };
  if (words.length === 2 && words[0] === 'method') return { name, method: words[1] };
  throw new OmbakError('load takes PATH [NAME] [method METHOD]');
}

/** Loads a file, or a folder as a kit, and gives its name. A file that fails is reported and the rest load. */
export async function load(
  server: Endpoint,
  path: string,
  atoms: Atom[],
  outlet: (...atoms: Atom[]) => void,
): Promise<string | undefined> {
  const { name, method } = loadOptions(atoms);
  const send = async (file: string, query: Record<string, string>): Promise<string | undefined> => {
    const answer: Answer = await upload(server, file, method ? { ...query, method } : query).catch(
      (error: unknown) => ({ error: fileError(error, 'cannot send it').message }),
    );
    for (const warning of answer.warnings ?? []) outlet('notice', `${basename(file)}: ${warning}`);
    if (answer.error) outlet('error', 'load', `${basename(file)}: ${answer.error}`);
    return answer.name;
  };
  if (!(await stat(path)).isDirectory()) return send(path, name ? { name } : {});

  const kit = name ?? folderName(path);
  const waiting = await soundFilesBelow(path).catch((error: unknown) =>
    Promise.reject(fileError(error, `cannot read ${path}`)),
  );
  const taken = new Set<string>();
  let anyLoaded = false;
  const work = async (): Promise<void> => {
    for (let file = waiting.shift(); file; file = waiting.shift()) {
      const own = freeName(soundName(file), file, (candidate) => !taken.has(candidate));
      taken.add(own);
      if (await send(file, { name: own, kit })) anyLoaded = true;
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return anyLoaded ? kit : undefined;
}
