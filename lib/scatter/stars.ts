/**
 * The terms of a law that act on the means of div f and curl f round each vertex. Those means are right for a smooth
 * current, and blind to the mesh's finest ripples, which terms of the wrong sign would otherwise make resonate.
 */
import { magnitude, minus, plus, scaled, ZERO } from "../common/complex.ts";
import { add, type Complex, dot, norm, subtract, type Vector, vectorAt } from "../common/vector.ts";
import { type Mesh, triangleAt } from "../geometry/mesh.ts";
import type { Facet, Shape } from "./overlaps.ts";

/** A slope that is not capacitive stays under this many times k·h, h being the edge, or it would resonate even so. */
const STEEPEST = 0.35;

/** The triangles of one part round a vertex, whose hat function is φ. */
interface Star {
  /** ∫φ, and ∫|∇φ|². */
  area: number;
  stiffness: number;
  /** The sum of the sides opposite the vertex, which is zero if they go all round it. */
  gap: Vector;
  /** For each unknown, ∫φ·div f and ∫f·(n × ∇φ). */
  moments: Map<number, [number, number]>;
}

/** The terms of one block of unknowns on one part. */
export class Stars {
  readonly #stars = new Map<number, Star>();

  /**
   * @param slope Acts on the divergence, as a `Branch`'s does.
   * @param impedance That of a sheet. RWG functions are rough, so that a smooth current of wavenumber q has too great a
   * ∫|f|²: by (qh)²/16 if it runs in loops, and by (qh)²/24 if along its wave. That much of the impedance is taken off.
   */
  constructor(readonly mesh: Mesh, readonly slope: Complex, readonly impedance: Complex) {}

  add({ triangle, area }: Facet, shapes: Shape[]): void {
    const corners = triangleAt(this.mesh, triangle);
    vectorAt(this.mesh.triangles, triangle).forEach((vertex, c) => {
      const star = this.#stars.getOrInsert(vertex, { area: 0, stiffness: 0, gap: [0, 0, 0], moments: new Map() });
      const side = subtract(corners[(c + 1) % 3], corners[(c + 2) % 3]);
      star.area += area / 3;
      star.stiffness += dot(side, side) / (4 * area);
      star.gap = add(star.gap, side);

      for (const { member, mean, divergence } of shapes) {
        const moments = star.moments.getOrInsert(member, [0, 0]);
        moments[0] += divergence * area / 3;
        moments[1] += dot(mean, side) / 2;
      }
    });
  }

  /** Appends the row, the column and the two parts of each entry. */
  appendTo(entries: number[], k: number): void {
    const { slope, impedance } = this;
    for (const { area, stiffness, gap, moments } of this.#stars.values()) {
      // On an even mesh the area is h²·√3/2, and the stiffness 2√3.
      const edge = 2 * Math.sqrt(area / stiffness), isWhole = norm(gap) < 1e-6 * edge;
      const kept = scaled(slope, Math.min(1, STEEPEST * k * edge / magnitude(slope)) / (k * k));
      const rough = isWhole ? impedance : ZERO;
      const ofDivergence = scaled(minus(kept, scaled(rough, edge ** 2 / 24)), 1 / area);
      const ofCurl = scaled(rough, -1 / (4 * stiffness));

      for (const [m, [divergenceM, curlM]] of moments) {
        for (const [n, [divergenceN, curlN]] of moments) {
          entries.push(m, n, ...plus(scaled(ofDivergence, divergenceM * divergenceN), scaled(ofCurl, curlM * curlN)));
        }
      }
    }
  }
}
