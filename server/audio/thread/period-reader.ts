import { HEADER_BYTES, PeriodBuffers } from '../stream.js';

/** The audio thread's end of the pipe from a device process: puts its messages together as their bytes come. */
export class PeriodReader extends PeriodBuffers {
  private filled = 0;
  private replyView: Uint8Array = this.reply;

  /** Calls `onPeriod` whenever `header` and `input` hold a whole message. */
  read(bytes: Buffer, onPeriod: () => void): void {
    for (let at = 0; at < bytes.length;) {
      const wanted = this.filled < HEADER_BYTES ? HEADER_BYTES : this.requestBytes;
      const count = bytes.copy(this.request, this.filled, at, at + wanted - this.filled);
      at += count;
      this.filled += count;
      if (this.filled < HEADER_BYTES || this.filled < this.requestBytes) continue;
      this.filled = 0;
      onPeriod();
    }
  }

  /** As much of `output` as the header asks for. */
  get answer(): Uint8Array {
    const { replyBytes } = this;
    if (this.replyView.length !== replyBytes) this.replyView = Buffer.from(this.reply.buffer, 0, replyBytes);
    return this.replyView;
  }
}
