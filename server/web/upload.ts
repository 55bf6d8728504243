import type { IncomingMessage } from 'node:http';
import type { Method } from '../../src/analysis/options.js';
import { METHODS } from '../../src/analysis/options.js';
import type { SoundBank } from '../bank/bank.js';
import { isKitFile, normalizeName, soundName } from '../bank/names.js';
import { MAX_UPLOAD_BYTES } from '../bank/open-sound.js';
import { HttpError } from './http.js';

const MAX_BYTES_UNDER_WAY = 2 * MAX_UPLOAD_BYTES;

/** Takes `PUT /sounds/FILENAME`. The bank keeps the file in its own folder, and never at a path that the sender names. */
export class Uploads {
  private bytesUnderWay = 0;

  constructor(private readonly bank: SoundBank) {}

  async take(
    request: IncomingMessage,
    fileName: string,
    query: URLSearchParams,
  ): Promise<{ name: string; warnings: string[]; instrument?: string }> {
    const name = normalizeName(query.get('name') ?? soundName(fileName));
    const method = query.get('method') as Method | null;
    if (method !== null && !METHODS.includes(method)) {
      throw new HttpError(400, `the method must be one of ${METHODS.join(', ')}`);
    }
    const length = this.admit(request);
    try {
      const [analysis, kit] = [method ? { method } : {}, query.get('kit') ?? undefined];
      const body = await readBody(request, length);
      if (isKitFile(fileName)) return { name, warnings: await this.bank.addKitBytes(name, body, analysis) };
      const warnings = await this.bank.addBytes(name, body, { analysis, kit, fileName });
      return { name, warnings, instrument: kit && this.bank.kitMaker.instrumentOf(kit, name) };
    } finally {
      this.bytesUnderWay -= length;
    }
  }

  /** Decides by the stated length, before any memory is taken. */
  private admit({ headers }: IncomingMessage): number {
    const length = Number(headers['content-length']);
    if (Number.isNaN(length)) throw new HttpError(411, 'an upload needs a Content-Length');
    if (length > MAX_UPLOAD_BYTES) {
      throw new HttpError(413, `it is larger than ${MAX_UPLOAD_BYTES / 2 ** 20} MB, the limit for an upload`);
    }
    if (this.bytesUnderWay + length > MAX_BYTES_UNDER_WAY) {
      throw new HttpError(503, 'too many uploads are under way; try again when they are over');
    }
    this.bytesUnderWay += length;
    return length;
  }
}

async function readBody(request: IncomingMessage, length: number): Promise<Uint8Array> {
  const body = new Uint8Array(length);
  let filled = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    body.set(chunk, filled);
    filled += chunk.length;
  }
  return body;
}
