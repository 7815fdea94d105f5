/** Fields that a model leaves out (a mount, a cable, a bent panel), played by random dipoles on and round it. */
import { wavelength, wavenumber } from "../../common/constants.ts";
import type { Random } from "../../common/random.ts";
import { add, distance, dot, norm, scale, subtract, type Vector, vectorAt } from "../../common/vector.ts";
import { boundsOf } from "../../geometry/mesh.ts";
import type { Model } from "../../geometry/model.ts";
import { Matrix } from "../../linalg/matrix.ts";
import type { Points } from "../../pattern/field.ts";

/** Random draws of an unmodelled field, with no particular level. */
export interface StraySources {
  /** The readings of each draw, one a column. */
  readings(points: Points): Matrix;
  /** Roughly, the correlation of such fields between the listed readings. */
  correlation(points: Points, readings: number[]): Matrix;
}

const DIPOLES_A_DRAW = 12;

export function straySources(model: Model, draws: number, random: Random): StraySources {
  const k = wavenumber(model.frequency), lambda = wavelength(model.frequency);
  const gaussian = (): Vector => [random.normal(), random.normal(), random.normal()];
  const pick = (triples: Float64Array): Vector => vectorAt(triples, Math.floor(random.uniform() * triples.length / 3));
  const dipoles = Array.from({ length: draws * DIPOLES_A_DRAW }, (_, n) => {
    const onPlatform = model.platform && n % 3 > 0;
    const { mesh } = onPlatform ? model.platform! : model.boxes[Math.floor(random.uniform() * model.boxes.length)];
    const position = add(pick(mesh.vertices), scale(gaussian(), lambda * (model.platform ? 0.4 : 0.7)));
    return { position, re: gaussian(), im: gaussian() };
  });
  const { min, max } = boundsOf(dipoles.flatMap(({ position }) => position)), centre = scale(add(min, max), 0.5);
  const variance = dipoles.reduce((sum, { position }) => sum + distance(position, centre) ** 2, 0) /
    (3 * dipoles.length);

  /** The direction in which a reading lies from a source, and the length of the path. */
  const ray = ({ zone, positions, positionOf }: Points, reading: number, source: Vector): [Vector, number] => {
    const position = vectorAt(positions, positionOf[reading]);
    if (zone !== "near") return [position, -dot(position, source)];
    const offset = subtract(position, source), range = norm(offset);
    return [scale(offset, 1 / range), range];
  };

  return {
    readings(points: Points): Matrix {
      const { positionOf, polarisations, zone } = points, fields = Matrix.zeros(positionOf.length, draws, "double");
      dipoles.forEach(({ position, re, im }, n) => {
        const column = fields.column(Math.floor(n / DIPOLES_A_DRAW));
        let toward = centre, cosine = 0, sine = 0;
        for (let i = 0; i < positionOf.length; i++) {
          if (positionOf[i] !== positionOf[i - 1]) {
            const [direction, range] = ray(points, i, position),
              level = zone === "near" ? 1 / Math.max(range, lambda) : 1;
            toward = direction;
            cosine = level * Math.cos(k * range);
            sine = -level * Math.sin(k * range);
          }
          const u = vectorAt(polarisations, i), radial = dot(u, toward);
          const a = dot(u, re) - radial * dot(toward, re), b = dot(u, im) - radial * dot(toward, im);
          column[2 * i] += a * cosine - b * sine;
          column[2 * i + 1] += a * sine + b * cosine;
        }
      });
      return fields;
    },

    // That of a Gaussian cloud of sources, seen from afar.
    correlation(points: Points, readings: number[]): Matrix {
      const rays = readings.map((i) => ray(points, i, centre)),
        result = Matrix.zeros(rays.length, rays.length, "double");
      rays.forEach(([a, rangeA], i) =>
        rays.forEach(([b, rangeB], j) => {
          const alike = dot(vectorAt(points.polarisations, readings[i]), vectorAt(points.polarisations, readings[j]));
          const size = alike * Math.exp(-variance * (k * distance(a, b)) ** 2 / 2), phase = k * (rangeB - rangeA);
          result.set(i, j, size * Math.cos(phase), size * Math.sin(phase));
        })
      );
      return result;
    },
  };
}
