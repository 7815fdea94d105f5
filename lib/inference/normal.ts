/** Aᴴ·A of a tall model. Most steps of a fit only scale A's columns or add a few, so most of it is known already. */
import { herk } from "../../ffi/blas.ts";
import { Matrix } from "../linalg/matrix.ts";
import { multiply } from "../linalg/multiply.ts";
import { deviationsOf, type Prior } from "./prior.ts";

/** Where a block's columns begin in A, and the factor that each has there beside the noise's shape. */
interface Span {
  first: number;
  factors: Float64Array;
}

export class Normal implements Disposable {
  private constructor(
    /** Its lower triangle. */
    readonly gram: Matrix,
    private readonly shape: Float64Array,
    private readonly spans: Map<Matrix, Span>,
  ) {}

  /** `whitened` is the prior's A. The products of blocks whose columns an `earlier` one had are taken from that. */
  static async of({ blocks, noise }: Prior, whitened: Matrix, earlier?: Normal): Promise<Normal> {
    const known = earlier?.shape === noise.shape ? earlier.spans : undefined;
    let next = 0;
    const parts = blocks.filter(({ owners }) => !owners).map((block) => {
      const factors = deviationsOf(block).map((deviation) => deviation / Math.sqrt(noise.variance));
      const before = known?.get(block.columns),
        ratios = before && factors.map((factor, j) => factor / before.factors[j]);
      const old = ratios?.every(Number.isFinite) ? { first: before!.first, ratios } : undefined;
      return { columns: block.columns, first: (next += factors.length) - factors.length, factors, old };
    });

    const gram = Matrix.zeros(whitened.cols, whitened.cols, "double");
    for (const [i, a] of parts.entries()) {
      for (const b of parts.slice(0, i + 1)) {
        const [rows, cols] = [a.factors.length, b.factors.length], into = gram.block(a.first, b.first, rows, cols);
        const [left, right] = [whitened.columnRange(a.first, rows), whitened.columnRange(b.first, cols)];

        if (a.old && b.old && (a === b || a.old.first > b.old.first)) {
          into.assign(earlier!.gram.block(a.old.first, b.old.first, rows, cols));
          into.scaleRows(a.old.ratios).scaleColumns(b.old.ratios);
        } else if (a === b) await herk(left, "C", into);
        else await multiply(left, right, { left: "C", into });
      }
    }
    return new Normal(
      gram,
      noise.shape,
      new Map(parts.map(({ columns, first, factors }) => [columns, { first, factors }])),
    );
  }

  [Symbol.dispose](): void {
    this.spans.clear();
    this.gram[Symbol.dispose]();
  }
}
