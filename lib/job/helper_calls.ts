/** What passes between a job and the workers that share its band. */

/** What a worker is asked of the result that it keeps under `key`. "transform" makes that result. */
export interface Call {
  key: number;
  method: "transform" | "fieldAt" | "errorsAt" | "analyse";
  given?: object;
  options: object;
}

/** Absent if the call failed. */
export type Reply = { value: unknown; warnings: string[] } | undefined;

/** These hold functions, or are of the whole band. */
const LEFT_BEHIND = ["signal", "whole", "budget", "references", "calibrations"];

/** What can be sent of an object. */
export function plainPart<T extends object>(whole: T): Partial<T> {
  const entries = Object.entries(whole).filter(([name, part]) =>
    typeof part !== "function" && !LEFT_BEHIND.includes(name)
  );
  return Object.fromEntries(entries) as Partial<T>;
}
