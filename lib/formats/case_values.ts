import { dirname, isAbsolute, join } from "node:path";
import { InputError } from "../common/errors.ts";
import { inMetres, type Length, parseAngle, parseLength, parseScalableLength } from "../common/quantity.ts";
import type { RunOptions } from "../common/run.ts";
import { type Vector, vectorAt } from "../common/vector.ts";
import type { Motion } from "../geometry/motion.ts";
import type { Quantity } from "./case_schema.ts";
import type { TomlDocument } from "./case_toml.ts";

/** Where a value stands in the file, such as ["box", 0, "size"]. */
export type Path = readonly (string | number)[];

/** Parses the quantities of one file, and puts the key and its line into any message about them. */
export class Values {
  /** In metres; absent in a case with `frequencies`. */
  wavelength?: number;

  constructor(readonly document: TomlDocument, readonly file: string, readonly run: RunOptions) {}

  refuse(path: Path, problem: string, remedy: string): InputError {
    return new InputError(problem, { file: this.file, line: this.document.lineOf(path), remedy });
  }

  parse<T>(path: Path, parser: (run: RunOptions) => T): T {
    const onWarning = (message: string): void =>
      this.run.onWarning?.(`${this.file}, line ${this.document.lineOf(path)}: ${message}`);
    try {
      return parser({ onWarning });
    } catch (error) {
      throw error instanceof InputError
        ? this.refuse(path, `\`${path.at(-1)}\`: ${error.problem}`, error.remedy)
        : error;
    }
  }

  length(path: Path, value: Quantity): number {
    return this.parse(path, (run) => parseLength(value, this.wavelength, run));
  }

  /** A positive length, which stays in wavelengths if it is written so. */
  size(path: Path, value: Quantity): Length {
    const size = this.parse(path, (run) => parseScalableLength(value, run));
    this.checkPositive(path, inMetres(size, 1));
    return size;
  }

  point(path: Path, values: Quantity[]): Vector {
    return vectorAt(values.map((value) => this.length(path, value)), 0);
  }

  angle(path: Path, value: Quantity): number {
    return this.parse(path, (run) => parseAngle(value, run));
  }

  /** A table's `rotation` and `offset`. */
  motion(at: Path, { rotation, offset }: { rotation?: Quantity[]; offset?: Quantity[] }): Partial<Motion> {
    return {
      rotation: rotation && vectorAt(rotation.map((angle) => this.angle([...at, "rotation"], angle)), 0),
      offset: offset && this.point([...at, "offset"], offset),
    };
  }

  checkPositive(path: Path, ...values: number[]): void {
    if (values.some((value) => value <= 0)) {
      throw this.refuse(path, `\`${path.at(-1)}\` is not positive.`, "Give a length above zero.");
    }
  }

  /** The path of a file that the case names, with either kind of slash. */
  async locate(path: Path, written: string): Promise<string> {
    const name = written.replaceAll("\\", "/"), located = isAbsolute(name) ? name : join(dirname(this.file), name);
    if (await Deno.stat(located).then(() => true, () => false)) return located;
    const fromWindows = /^[a-z]:\//i.test(name) && !isAbsolute(name);
    throw this.refuse(
      path,
      `There is no such file as ${fromWindows ? name : located}, which \`${path.at(-1)}\` names.`,
      `${fromWindows ? "That path is on a Windows drive." : "Check the path."} Write it relative to the case file.`,
    );
  }
}
