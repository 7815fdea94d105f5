/** A few dipoles that radiate as many currents do, a little way from them. */
import { add, scale, type Vector, vectorAt } from "../common/vector.ts";
import { factorLu } from "../linalg/factor.ts";
import { Matrix } from "../linalg/matrix.ts";
import { gram, multiply } from "../linalg/multiply.ts";
import { evenDirections } from "../pattern/directions.ts";
import { freeCurrents, freeDipoleMatrix } from "./free_dipoles.ts";
import type { Medium } from "./medium.ts";
import { type Current, receive } from "./radiation.ts";
import { receiverFamily } from "./receivers.ts";

/** Currents that stand for others, further than `reach` metres from `centre`. */
export interface StandIn {
  currents: Current[];
  centre: Vector;
  reach: number;
}

/** The relative error of the field on the sphere at `reach`, where it is greatest. */
const TOLERANCE = 3e-4;

/** The dipoles lie on a sphere of this share of the currents' radius. */
const DEPTH = 0.6;

/** With more sites than this, the fit would cost what it saves. */
const MOST_SITES = 150;

/** The stand-in for currents within a sphere, fitted to their field on a larger one. There is none if it would be large or poor. */
export async function standInFor(
  { integrator, wavenumber }: Medium,
  currents: Current[],
  { centre, radius }: { centre: Vector; radius: number },
): Promise<StandIn | undefined> {
  const size = wavenumber * radius, degree = size + 2 * Math.cbrt(size) + 2, sites = Math.ceil(0.7 * degree ** 2);
  if (sites > MOST_SITES) return undefined;
  const reach = 2 * radius + Math.PI / wavenumber, free = { integrator, wavenumber };
  const onSphere = (directions: Float64Array, distance: number): Float64Array =>
    directions.map((_, at) => add(centre, scale(vectorAt(directions, Math.floor(at / 3)), distance))[at % 3]);
  const positions = onSphere(evenDirections(sites).positions, DEPTH * radius), around = evenDirections(4 * sites);
  const receivers = receiverFamily(
    { ...around, zone: "near", positions: onSphere(around.positions, reach) },
    wavenumber,
  );

  const field = Matrix.vector(await receive(free, receivers, currents));
  const columns = (await freeDipoleMatrix(free, receivers, positions)).copy("double");
  const normal = await gram(columns, "columns");
  normal.add(Matrix.identity(normal.rows, "double"), 1e-10 * columns.norm() ** 2 / columns.cols);
  const moments = await (await factorLu(normal)).solve(await multiply(columns, field, { left: "C" }));
  if (!((await multiply(columns, moments)).add(field, -1).norm() <= TOLERANCE * field.norm())) return undefined;
  return { currents: freeCurrents({ positions, moments: moments.data as Float64Array }), centre, reach };
}
