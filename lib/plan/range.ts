/** The range at the other end of a live scan: it is asked for one candidate at a time, and its replies are logged. */
import { norm, vectorAt } from "../common/vector.ts";
import { type Points, sphericalPoints } from "../pattern/field.ts";
import { Reach } from "./reach.ts";
import { checkReply, type NextPoint, type Place, type Reply } from "./reply.ts";
import type { ScanLog } from "./scan_log.ts";

/** After this many skips in a row, the rest of the candidates are taken to be out of reach too. */
const MOST_SKIPS = 150;

export class Range {
  readonly reach: Reach;
  readonly #read: Place[] = [];
  /** The probe may have stopped elsewhere, so the places that were read cannot tell these. */
  readonly #asked = new Set<number>();
  #skipsInARow = 0;

  constructor(
    private readonly candidates: Points,
    private readonly log: ScanLog,
    private readonly read: (next: NextPoint) => Reply | Promise<Reply>,
  ) {
    this.reach = new Reach(candidates);
    for (const place of log.skipped) this.reach.noteSkipped(place);
  }

  /** Takes up the positions of an earlier run. */
  resume(measured: Points): void {
    for (let i = 0; i < measured.positions.length / 3; i++) this.#noteRead(placeAt(measured, i));
  }

  /** How many positions have been read. */
  get count(): number {
    return this.#read.length;
  }

  /** The positions that have been read, if any. */
  get measured(): Points | undefined {
    if (this.count === 0) return undefined;
    const angles = Float64Array.from(this.#read.flatMap(({ theta, phi }) => [theta, phi]));
    return sphericalPoints(angles, Float64Array.from(this.#read, ({ radius }) => radius));
  }

  /** Whether a candidate may still be asked for. */
  isOpen(candidate: number): boolean {
    return this.#skipsInARow < MOST_SKIPS && !this.#asked.has(candidate) && !this.reach.isSkipped(candidate);
  }

  /** Whether the candidate was read. Either way, the reply is on disk. */
  async ask(candidate: number, estimatedError: number): Promise<boolean> {
    const { frequencies, ports } = this.log;
    const next = { ...placeAt(this.candidates, candidate), frequencies, ports, estimatedError, measured: this.count };
    const stop = checkReply(await this.read(structuredClone(next)), next);
    this.#asked.add(candidate);
    this.#skipsInARow = stop ? 0 : this.#skipsInARow + 1;

    if (stop) {
      await this.log.append(stop);
      this.#noteRead(stop);
    } else {
      await this.log.skip(next);
      this.reach.noteSkipped(next);
    }
    return stop !== undefined;
  }

  #noteRead({ theta, phi, radius }: Place): void {
    this.#read.push({ theta, phi, radius });
    this.reach.noteRead({ theta, phi, radius });
  }
}

function placeAt({ angles, positions }: Points, position: number): Place {
  const [theta, phi] = angles!.subarray(2 * position);
  return { theta, phi, radius: +norm(vectorAt(positions, position)).toPrecision(12) };
}
