/** Whose fault a failure is: the machine's, the input's, or the computation's. */
export type FailureKind = "system" | "input" | "numerical";

export const EXIT_CODES: Record<FailureKind, number> = { system: 1, input: 2, numerical: 3 };
export const STOPPED_BY_MAX_TIME = 75;

/** A failure that psigrid foresaw. Its message is meant for the user, and needs no stack trace. */
export class PsigridError extends Error {
  override readonly name = "PsigridError";

  constructor(
    readonly kind: FailureKind,
    message: string,
  ) {
    super(message);
  }
}

/** `key` is a dotted key, a flag or a path. `cause` says what is wrong and then how to fix it. */
export function inputError(key: string, cause: string): PsigridError {
  return new PsigridError("input", `${key}: ${cause}`);
}

/** The time loop adds the step and the time. */
export function numericalError(cause: string): PsigridError {
  return new PsigridError("numerical", cause);
}

export function systemError(cause: string): PsigridError {
  return new PsigridError("system", cause);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error in a form that survives the trip between threads. */
export interface Failure {
  kind: FailureKind;
  message: string;
}

export function toFailure(error: unknown): Failure {
  return { kind: error instanceof PsigridError ? error.kind : "system", message: messageOf(error) };
}

export function fromFailure({ kind, message }: Failure): PsigridError {
  return new PsigridError(kind, message);
}
