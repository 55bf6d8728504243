import { createHash } from 'node:crypto';
import { mkdir, readFile, readdir } from 'node:fs/promises';
import { dirname, join, posix } from 'node:path';
import { fileError } from '../../src/io/file-error.js';
import { packagePath } from '../../src/io/package-path.js';
import { writeWhole } from '../../src/io/write-whole.js';
import { INSTALLATION_FILE, type Installation } from '../max/child-server.js';

/** The checksum of each file as it was copied, which tells a user's edit from an older version of ours. */
const RECORD_FILE = '.ombak-copied.json';

const checksum = (content: Uint8Array | string): string => createHash('sha256').update(content).digest('hex');

async function filesBelow(root: string, folder = ''): Promise<[name: string, content: Uint8Array][]> {
  const entries = await readdir(join(root, folder), { withFileTypes: true });
  const lists = entries
    .filter(({ name }) => !name.startsWith('.'))
    .map(async (entry): ReturnType<typeof filesBelow> => {
      const name = posix.join(folder, entry.name);
      return entry.isDirectory() ? filesBelow(root, name) : [[name, await readFile(join(root, name))]];
    });
  return (await Promise.all(lists)).flat();
}

async function checksumOfFile(path: string): Promise<string | undefined> {
  try {
    return checksum(await readFile(path));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw fileError(error, `cannot read ${path}`);
  }
}

/** A lost or damaged record makes every file that differs count as edited. */
async function readRecord(path: string): Promise<Record<string, string>> {
  try {
    return { ...JSON.parse(await readFile(path, 'utf8')) };
  } catch {
    return {};
  }
}

/** Copies one host's patches into `folder`, and gives the paths of the edited files that it left as they were. */
export async function copyPatches(host: string, folder: string, overwrite: boolean): Promise<string[]> {
  const record = await readRecord(join(folder, RECORD_FILE));
  const kept: string[] = [];
  for (const [name, content] of await filesBelow(packagePath('patches', host))) {
    const path = join(folder, name);
    const present = await checksumOfFile(path);
    if (present && present !== record[name] && present !== checksum(content) && !overwrite) {
      kept.push(path);
      continue;
    }
    await mkdir(dirname(path), { recursive: true }).catch((error: unknown) => {
      throw fileError(error, `cannot make ${dirname(path)}`);
    });
    await writeWhole(path, content);
    record[name] = checksum(content);
  }
  await writeWhole(join(folder, RECORD_FILE), JSON.stringify(record, undefined, 2));
  if (host === 'max') {
    const installation: Installation = {
      node: process.execPath,
      cli: packagePath('dist/server/cli/main.js'),
    };
    await writeWhole(
      join(folder, 'javascript', INSTALLATION_FILE),
      JSON.stringify(installation, undefined, 2),
    );
  }
  return kept;
}
