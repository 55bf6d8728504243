import { OmbakError, messageOf } from '../../src/errors.js';

type Methods<T> = { [Name in keyof T]: (...args: never[]) => unknown };

export interface Call {
  id: number;
  name: string;
  args: unknown[];
}

export interface Answer {
  id: number;
  value?: unknown;
  failure?: string;
}

/** Carries out a call that came from another thread or process. */
export async function answer<T extends Methods<T>>(methods: T, { id, name, args }: Call): Promise<Answer> {
  try {
    return { id, value: await methods[name as keyof T](...(args as never[])) };
  } catch (error) {
    return { id, failure: messageOf(error) };
  }
}

/** Calls the methods of another thread or process. Its failures come back as `OmbakError`s. */
export class Caller<T extends Methods<T>> {
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private lastId = 0;
  private failure?: string;

  constructor(private readonly send: (call: Call) => void) {}

  call<Name extends keyof T & string>(
    name: Name,
    ...args: Parameters<T[Name]>
  ): Promise<Awaited<ReturnType<T[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.failure !== undefined) throw new OmbakError(this.failure);
      this.waiting.set(++this.lastId, ({ value, failure }) =>
        failure === undefined
          ? resolve(value as Awaited<ReturnType<T[Name]>>)
          : reject(new OmbakError(failure)),
      );
      this.send({ id: this.lastId, name, args });
    });
  }

  protected receive(answer: Answer): void {
    this.waiting.get(answer.id)?.(answer);
    this.waiting.delete(answer.id);
  }

  /** The other side has gone: every call fails, now and later. */
  protected fail(failure: string): void {
    this.failure ??= failure;
    for (const id of this.waiting.keys()) this.receive({ id, failure: this.failure });
  }
}
