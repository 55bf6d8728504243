import { lstat, readFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { makeFolder } from './make-folder.js';
import { writeWhole } from './write-whole.js';

/** Leaves room for a number and an ending within 255 bytes, in any script. */
const MAX_STEM_CHARACTERS = 56;

/** Paths that are being written, and so are taken though no file is there yet. */
const underWay = new Map<string, Promise<void>>();

/** A user's text as one name that every disk takes, and that is not hidden. */
export function safeFileName(text: string): string {
  const plain = [...text.replace(/[\p{Cc}<>:"/\\|?*]|^[. ]|[. ]$/gu, '-')]
    .slice(0, MAX_STEM_CHARACTERS)
    .join('');
  return /^(con|prn|aux|nul|com\d|lpt\d|)(\.|$)/i.test(plain) ? `-${plain}` : plain;
}

/**
 * Writes a file whole without replacing any, and gives its path: `gong.wav`, or else `gong-2.wav` and so on. A file
 * of such a name that has this content already is used again.
 */
export async function keepFile(folder: string, fileName: string, content: Uint8Array): Promise<string> {
  const { name, ext } = parse(fileName);
  await makeFolder(folder);
  for (let number = 1; ; number++) {
    const path = join(folder, number === 1 ? fileName : `${name}-${number}${ext}`);
    // Most disks take "Gong" and "gong" for one name.
    const key = path.toLowerCase();
    let kept = false;
    const turn = (underWay.get(key) ?? Promise.resolve()).then(
      async () => void (kept = await keepAt(path, content)),
    );
    const settled = turn.catch(() => undefined);
    underWay.set(key, settled);
    await turn.finally(() => underWay.get(key) === settled && underWay.delete(key));
    if (kept) return path;
  }
}

/** False if something else is there. */
async function keepAt(path: string, content: Uint8Array): Promise<boolean> {
  const present = await lstat(path).catch(() => undefined);
  if (!present) return writeWhole(path, content).then(() => true);
  if (!present.isFile() || present.size !== content.length) return false;
  return readFile(path).then(
    (bytes) => bytes.equals(content),
    () => false,
  );
}
