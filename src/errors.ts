/** A refusal that the user can act on. Its message names the cause and is shown without a stack. */
export class OmbakError extends Error {
  override name = 'OmbakError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `work`, which may be async, and starts the message of its OmbakError with `context`: a path or a line. */
export function withErrorContext<Result>(context: string, work: () => Result): Result {
  const rethrow = (error: unknown): never => {
    if (!(error instanceof OmbakError)) throw error;
    throw new OmbakError(`${context}: ${error.message}`, { cause: error });
  };
  try {
    const result = work();
    return result instanceof Promise ? (result.catch(rethrow) as Result) : result;
  } catch (error) {
    return rethrow(error);
  }
}
