/** Where bad input was found, and what to do about it. */
export interface InputErrorDetails {
  file?: string;
  /** Counted from 1. */
  line?: number;
  remedy: string;
  cause?: unknown;
}

/** Input that the user can correct. Every other error is a fault of the program or the machine. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** What is wrong, without the place and the remedy that `message` adds. */
  readonly problem: string;
  readonly file?: string;
  readonly line?: number;
  readonly remedy: string;

  constructor(problem: string, { file, line, remedy, cause }: InputErrorDetails) {
    const place = [file, line === undefined ? undefined : `line ${line}`].filter(Boolean).join(", ");
    super(`${place ? `${place}: ` : ""}${problem}\n${remedy}`, { cause });
    this.problem = problem;
    this.file = file;
    this.line = line;
    this.remedy = remedy;
  }
}
