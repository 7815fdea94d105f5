/** A model's fields at some points of the range. */
import type { Basis } from "../basis/basis.ts";
import { freeCurrents } from "../integrals/free_dipoles.ts";
import {
  type CurrentReader,
  radiate,
  readCurrents,
  respond,
  respondToDipoles,
  type Response,
  type ResponseOptions,
} from "../basis/response.ts";
import { checkOutside } from "../geometry/clearance.ts";
import type { Motion } from "../geometry/motion.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { pointsInModelFrame, rangePhases } from "../measurement/frame.ts";
import type { Points } from "../pattern/field.ts";
import { readingsByPosition, selectPositions } from "../pattern/select.ts";
import { furtherOut } from "./slopes.ts";
import type { Currents, SourceTerm } from "./term.ts";

export interface ViewOptions extends ResponseOptions {
  /** What takes the model to the range's frame. */
  motion?: Motion;
  /** In metres: a spherical scan's points lie this much further out than they say. */
  outward?: number;
}

/** Columns of currents on the boxes and the platform, with their `readerOf`. */
export interface CurrentModes extends Pick<Currents, "box" | "platform"> {
  read: CurrentReader;
}

const POSITIONS_A_PART = 1024;

/** It keeps what it has evaluated, so that terms, ports and subsets of the points share that work. */
export class View implements Disposable {
  /** The points in the model's frame. */
  readonly inModel: Points;
  readonly #phases?: Float64Array;
  readonly #columns = new Map<SourceTerm, Promise<Matrix>>();
  #response?: Promise<Response>;

  constructor(readonly basis: Basis, readonly points: Points, readonly options: ViewOptions) {
    const further = furtherOut(points, options.outward, basis.model.frequency);
    this.inModel = pointsInModelFrame(further.points, options.motion);
    this.#phases = further.factors ?? rangePhases(points, options.motion, basis.model.frequency);
  }

  /** The same, after checking that near points lie outside the model. */
  static outside(basis: Basis, points: Points, options: ViewOptions): View {
    const view = new View(basis, points, options);
    if (points.zone === "near") checkOutside(basis.model, view.inModel.positions, points.file);
    return view;
  }

  /** A view of some of the positions, which takes its part of the basis's response if that is known. */
  select(positions: number[], byPosition = readingsByPosition(this.points)): View {
    const part = new View(this.basis, selectPositions(this.points, positions, byPosition), this.options);
    part.#response = this.#response?.then(({ direct, scattered }) => {
      const readings = positions.flatMap((position) => byPosition[position]);
      return { direct: direct.selectRows(readings), scattered: scattered.selectRows(readings) };
    });
    return part;
  }

  /** The view a few positions at a time, so that memory stays small. Each part lasts until the next is asked for. */
  *parts(): Generator<{ part: View; readings: number[] }> {
    const byPosition = readingsByPosition(this.points);
    if (byPosition.length <= POSITIONS_A_PART) {
      return yield { part: this, readings: [...this.points.positionOf.keys()] };
    }
    for (let first = 0; first < byPosition.length; first += POSITIONS_A_PART) {
      const rows = byPosition.slice(first, first + POSITIONS_A_PART);
      using part = this.select(rows.map((_, i) => first + i), byPosition);
      yield { part, readings: rows.flat() };
    }
  }

  /** The readings of every box function and every platform current. */
  response(): Promise<Response> {
    const options = { ...this.#quietly, often: true };
    return this.#response ??= respond(this.basis, this.inModel, options).then(({ direct, scattered }) => ({
      direct: this.#inRange(direct),
      scattered: this.#inRange(scattered),
    }));
  }

  /** The readings of six free dipoles at each position of the model's frame. */
  async dipoles(positions: Float64Array): Promise<Matrix> {
    return this.#inRange(await respondToDipoles(this.basis.model, positions, this.inModel, this.options));
  }

  /** The readings of a unit of each of a term's coefficients. The caller must not change them. */
  columnsOf(term: SourceTerm): Promise<Matrix> {
    if (!this.#columns.has(term)) this.#columns.set(term, term.columnsAt(this));
    return this.#columns.get(term)!;
  }

  /** The readings of each column of currents on the boxes and the platform. */
  async readingsOf({ box, platform }: Pick<Currents, "box" | "platform">): Promise<Matrix> {
    const { direct, scattered } = await this.response();
    return await multiply(scattered, platform, { into: await multiply(direct, box), beta: 1 });
  }

  /** The same of currents that are on skeletons, and so need no `response` where it is not known yet. */
  async readingsOfModes(modes: CurrentModes): Promise<Matrix> {
    return this.#response ? await this.readingsOf(modes) : this.#inRange(await modes.read(this.inModel, this.options));
  }

  /** The readings of one set of free dipoles. */
  async readingsOfDipoles({ positions, moments }: NonNullable<Currents["dipoles"]>): Promise<Matrix> {
    const currents = freeCurrents({ positions, moments: Float64Array.from(moments.data) });
    return this.#inRange(Matrix.vector(await readCurrents(this.basis.model, currents, this.inModel, this.#quietly)));
  }

  /** The readings of one current, without the matrices that `response` holds. */
  async radiate({ box, platform, dipoles }: Currents): Promise<Float64Array> {
    const values = await radiate(
      this.basis,
      {
        box: Float64Array.from(box.data),
        platform: Float64Array.from(platform.data),
        dipoles: dipoles && { positions: dipoles.positions, moments: Float64Array.from(dipoles.moments.data) },
      },
      this.inModel,
      this.options,
    );
    this.#inRange(Matrix.vector(values));
    return values;
  }

  /** Frees what has been evaluated. */
  [Symbol.dispose](): void {
    const matrices = [...this.#columns.values(), this.#response?.then(({ direct }) => direct)];
    for (const matrix of matrices) matrix?.then((made) => made[Symbol.dispose](), () => {});
  }

  /** Views are evaluated as they are needed, in the midst of stages that report their own progress. */
  get #quietly(): ViewOptions {
    return { ...this.options, onProgress: undefined };
  }

  #inRange(readings: Matrix): Matrix {
    return this.#phases ? readings.multiplyRows(this.#phases) : readings;
  }
}
