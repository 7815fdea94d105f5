/** Where bad input was found, and what to do about it. */
export interface InputErrorDetails {
  /** The file at fault, if there is one. */
  file?: string;
  /** Counted from 1. */
  line?: number;
  /** What to do, as a sentence. */
  remedy: string;
  /** The error that led to it. */
  cause?: unknown;
}

/** Input that the user can correct. Every other error is a fault of the program or the machine. */
export class InputError extends Error {
  /** Tells it from other errors. */
  override readonly name = "InputError";
  /** What is wrong, without the place and the remedy that `message` adds. */
  readonly problem: string;
  /** The file at fault, if there is one. */
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** What to do, as a sentence. */
  readonly remedy: string;

  /** Joins the place, the problem and the remedy into `message`. */
  constructor(problem: string, { file, line, remedy, cause }: InputErrorDetails) {
    const place = [file, line === undefined ? undefined : `line ${line}`].filter(Boolean).join(", ");
    super(`${place ? `${place}: ` : ""}${problem}\n${remedy}`, { cause });
    this.problem = problem;
    this.file = file;
    this.line = line;
    this.remedy = remedy;
  }
}

/** Refuses any of the named options that was given, since here it would do nothing. */
export function refuseIdle<Options>(options: Options, names: readonly (keyof Options & string)[], why: string): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given === undefined) return;
  // The command line takes a message's `radius` for a reader's, which is the scan's.
  const subject = given === "radius" ? "A radius" : `The option \`${given}\``;
  throw new InputError(`${subject} would have no effect ${why}.`, { remedy: "Leave it out." });
}
