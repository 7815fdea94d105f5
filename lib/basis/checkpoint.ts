/** What a long solve leaves on disk as it goes, so that another run, or another job, can take it up. */
import { join } from "node:path";
import { count } from "../common/count.ts";
import { fingerprint } from "../common/fingerprint.ts";
import type { Store } from "../common/stages.ts";
import type { Model } from "../geometry/model.ts";
import type { Svd } from "../linalg/decompose.ts";
import type { Matrix } from "../linalg/matrix.ts";
import { loadSnapshot, saveSnapshot } from "../linalg/snapshot.ts";
import type { Formulation } from "../scatter/equation.ts";
import { type BasisOptions, basisSettings } from "./estimate.ts";

export interface CheckpointOptions extends BasisOptions {
  /** Told when earlier work is taken up. */
  onNote?: (message: string) => void;
  /** The seconds that each must have taken to be worth its writing. A solve whose fields are quicker keeps nothing. */
  worthKeeping?: { fields: number; factors: number };
  /** Other jobs depend on the files, so a failure to write one is an error and not a warning. */
  shared?: boolean;
}

const WORTH_KEEPING = { fields: 1, factors: 30 };

/** The names of a checkpoint's files, and of their drafts. */
const OURS = /^\.?[0-9a-f]{16}-.*\.kept(\.\w+\.part)?$/;

/** The last release that changed what a solve gives for one model. Bases and checkpoints from then on are kept. */
const SOLVED_SINCE = "0.1.0";

/** The names of the tests that fields are kept with. One changes when its tests do, so that older fields go unused. */
const TESTS: Record<Formulation, string> = { efie: "efie", cfie: "cfie-2" };

/** The fingerprint of all that a basis's currents depend on. */
export function solveKey(
  { scan: _scan, sources: _sources, antennas: _antennas, ...geometry }: Model,
  options: BasisOptions,
): string {
  return fingerprint(SOLVED_SINCE, geometry, { ...basisSettings(options), memory: undefined });
}

/** The files of one solve. Their names start with its fingerprint, so that no other solve can take them for its own. */
export class Checkpoint implements Store {
  readonly #key: string;
  readonly #start = performance.now();
  #keeping = false;

  /** The folder is made when there is something to keep. */
  constructor(readonly folder: string, model: Model, readonly options: CheckpointOptions) {
    this.#key = solveKey(model, options).slice(0, 16);
  }

  /** The reduced incident fields, as a formulation tests them: those that were kept, or else `make`'s. */
  async fields(formulation: Formulation, make: () => Promise<Svd>): Promise<Svd> {
    const name = `fields-${TESTS[formulation]}`, kept = await this.#load<Svd>(name), fields = kept ?? await make();
    this.#keeping = kept !== undefined || secondsSince(this.#start) >= this.#worth.fields;
    if (kept) this.options.onNote?.(`Resuming the solve that is kept in ${this.folder}.`);
    else await this.#save(name, fields);
    return fields;
  }

  /** The solver's factors, or the state of its search. */
  async keep<T>(name: string, note: string, make: () => Promise<T>): Promise<T> {
    const start = performance.now(), kept = await this.#load<T>(name), made = kept ?? await make();
    if (kept) this.options.onNote?.(note);
    else if (secondsSince(start) >= this.#worth.factors) await this.#save(name, made);
    return made;
  }

  /** Overwrites the fields that have been solved for with their currents, and says of each column whether it is. */
  async restoreCurrents(fields: Svd): Promise<boolean[]> {
    const { u } = fields, solved = new Array<boolean>(u.cols).fill(false);
    const prefix = `${this.#key}-${currentsOf(fields)}`;
    for (const name of (await this.#names()).filter((name) => name.startsWith(prefix))) {
      const piece = await loadSnapshot<{ first: number; currents: Matrix }>(join(this.folder, name));
      if (!piece) continue;
      using currents = piece.currents;
      u.columnRange(piece.first, currents.cols).assign(currents);
      solved.fill(true, piece.first, piece.first + currents.cols);
    }
    const done = solved.filter(Boolean).length;
    if (done > 0) this.options.onNote?.(`${count(done)} of its ${count(u.cols)} right-hand sides were solved.`);
    return solved;
  }

  /** Keeps some columns of `fields.u` that now hold currents. */
  async saveCurrents(fields: Svd, first: number, width: number): Promise<void> {
    await this.#save(`${currentsOf(fields)}-${first}`, { first, currents: fields.u.columnRange(first, width) });
  }

  /** Removes the files of other solves, and the drafts of a killed run. No job may be running. */
  async tidy(): Promise<void> {
    for (const name of await this.#names()) if (!name.startsWith(this.#key)) await Deno.remove(join(this.folder, name));
  }

  /** Removes every checkpoint, and the folder if nothing else is in it. */
  async remove(): Promise<void> {
    for (const name of await this.#names()) await Deno.remove(join(this.folder, name));
    await Deno.remove(this.folder).catch(() => {});
  }

  /** The path of a file that goes with this solve. */
  file(name: string): string {
    return join(this.folder, `${this.#key}-${name}.kept`);
  }

  get #worth(): typeof WORTH_KEEPING {
    return { ...WORTH_KEEPING, ...this.options.shared && { fields: 0 }, ...this.options.worthKeeping };
  }

  async #names(): Promise<string[]> {
    const entries = await Array.fromAsync(Deno.readDir(this.folder)).catch(() => []);
    return entries.map(({ name }) => name).filter((name) => OURS.test(name));
  }

  #load<T>(name: string): Promise<T | undefined> {
    return loadSnapshot<T>(this.file(name));
  }

  async #save(name: string, value: unknown): Promise<void> {
    if (!this.#keeping) return;
    try {
      await saveSnapshot(this.file(name), value);
    } catch (error) {
      if (this.options.shared) throw error;
      this.options.onWarning?.(`The solve goes on without a checkpoint. ${(error as Error).message}`);
    }
  }
}

/** Singular vectors differ from run to run, so currents are named after the very fields that they answer. */
function currentsOf({ vh }: Svd): string {
  return `currents-${fingerprint(vh.data).slice(0, 12)}`;
}

function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}
