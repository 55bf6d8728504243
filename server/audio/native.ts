import koffi, { type KoffiFunc } from 'koffi';

/** An address in a C library's memory. */
export type Pointer = bigint;

/** The C types that we pass, by koffi's names. A typed array serves as a struct, or as a place for a result. */
interface Arguments {
  int: number;
  uint: number;
  int64: number;
  long: number;
  ulong: number;
  size_t: number;
  str: string | null;
  'void *': Pointer | ArrayBufferView | null;
}

interface Results extends Omit<Arguments, 'void *'> {
  void: undefined;
  'void *': Pointer | null;
}

/** The result's type, and then each argument's. */
type Signature = readonly [keyof Results, ...(keyof Arguments)[]];

type Values<Names, Types> = { [Index in keyof Names]: Types[Names[Index] & keyof Types] };

type CFunction<S> = S extends readonly [infer Result extends keyof Results, ...infer Names]
  ? (...args: Values<Names, Arguments>) => Results[Result]
  : never;

type CCallback<S> = S extends readonly [infer Result extends keyof Results, ...infer Names]
  ? (...args: Values<Names, Results>) => Result extends 'void' ? void : Results[Result]
  : never;

export type Library<Signatures> = { [Name in keyof Signatures]: CFunction<Signatures[Name]> };

/** The named functions of one of the system's libraries, or nothing where that is not installed. */
export function loadLibrary<const Signatures extends Record<string, Signature>>(
  file: string,
  signatures: Signatures,
): Library<Signatures> | undefined {
  try {
    const library = koffi.load(file);
    const functions = Object.entries(signatures).map(([name, [result, ...args]]) => [
      name,
      library.func(name, result, args),
    ]);
    return Object.fromEntries(functions) as Library<Signatures>;
  } catch {
    return undefined;
  }
}

/** A C function that runs `body` on this thread, whichever thread calls it. It lasts as long as the process. */
export function callback<const S extends Signature>(signature: S, body: CCallback<S>): Pointer {
  const [result, ...args] = signature;
  return koffi.register(body, koffi.pointer(koffi.proto(result, args)));
}

/** Makes a call on another thread, so that this one stays free to run the callbacks that the call waits for. */
export function inBackground<Args extends unknown[], Result>(
  cFunction: (...args: Args) => Result,
  ...args: Args
): Promise<Result> {
  return new Promise((resolve, reject) =>
    (cFunction as KoffiFunc<typeof cFunction>).async(...args, (error: Error | null, result: Result) =>
      error ? reject(error) : resolve(result),
    ),
  );
}

/** The pointers of a C array that ends with a null one. */
export function readPointers(array: Pointer | null): Pointer[] {
  const pointers: Pointer[] = [];
  while (array) {
    const pointer = koffi.decode(array, pointers.length * koffi.sizeof('void *'), 'void *') as Pointer | null;
    if (!pointer) break;
    pointers.push(pointer);
  }
  return pointers;
}
