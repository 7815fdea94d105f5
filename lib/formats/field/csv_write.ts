import { InputError } from "../../common/errors.ts";
import { dot, norm, vectorAt } from "../../common/vector.ts";
import { directionAngles, type Field, type Points, sphericalFrame } from "../../pattern/field.ts";
import { asSpherical } from "../../pattern/spherical.ts";
import { textCell } from "../text_cells.ts";
import { portsOf } from "./choose.ts";
import { type FieldWriter, short, withoutReadings } from "./writer.ts";

/** The columns of a table. Row i has `coordinates(i)`, and then its share of `values` in order. */
interface Layout {
  coordinateNames: string[];
  readingNames: string[];
  coordinates(row: number): number[];
  values: Float64Array;
}

export const csvWriter: FieldWriter = {
  namesPorts: "all",
  check: (points, file) => void (points.angles ?? layoutOf(withoutReadings(points), file)),
  *lines(fields, file, { keepLabels }) {
    let header: string | undefined;
    const hasPort = portsOf(fields).length > 0;
    const hasTime = fields.every(({ times, positionOf }) => times?.length === positionOf.length);
    for (const field of fields) {
      const { coordinateNames, readingNames, coordinates, values } = layoutOf(field, file), width = readingNames.length;
      const hasFrequency = field.frequency !== undefined;
      const labelOf = ({ frequency, port }: Pick<Field, "frequency" | "port">): string =>
        (hasFrequency ? `,${frequency === undefined ? "" : short(frequency)}` : "") +
        (hasPort ? `,${textCell(port ?? "")}` : "");
      const label = labelOf(field);
      const names = [...coordinateNames.filter((name) => name !== "r_m"), ...readingNames];
      const hasRadius = coordinateNames.includes("r_m");
      const own = [...names, hasRadius && "r_m", hasFrequency && "frequency_hz", hasPort && "port", hasTime && "time_s"]
        .filter(Boolean).join(",");
      if (header === undefined) yield header = own;
      if (own !== header) {
        throw new InputError("The fields need different columns.", { file, remedy: "Write one frequency a file." });
      }
      for (let row = 0; row < values.length / width; row++) {
        const cells = coordinates(row).map(short), radius = hasRadius ? `,${cells.pop()}` : "";
        for (let i = width * row; i < width * (row + 1); i++) cells.push(values[i].toExponential(9));
        yield cells.join(",") + radius + label + (hasTime ? `,${field.times![row * width / 2]}` : "");
      }

      for (const set of keepLabels && field === fields.at(-1) ? field.missing ?? [] : []) {
        const cells = coordinates(0).map(short), radius = hasRadius ? `,${cells.pop()}` : "";
        yield [...cells, ...readingNames.map(() => "nan")].join(",") + radius + labelOf(set) + (hasTime ? ",nan" : "");
      }
    }
  },
};

/** The lines of a table of points. */
export function* pointLines(points: Points, file: string): Iterable<string> {
  const { coordinateNames, readingNames, coordinates, values } = layoutOf(withoutReadings(points), file);
  yield coordinateNames.join(",");
  for (let row = 0; row < values.length / readingNames.length; row++) yield coordinates(row).map(short).join(",");
}

function layoutOf(field: Field, file: string): Layout {
  if (field.zone === "near" && (!field.angles || field.boresights)) return anyGeometry(field);
  const spherical = asSpherical(field);
  if (!spherical) return onePolarisation(field, file);
  const { angles, positions, values } = spherical, near = field.zone === "near";
  return {
    coordinateNames: ["theta_deg", "phi_deg", ...(near ? ["r_m"] : [])],
    readingNames: ["etheta_re", "etheta_im", "ephi_re", "ephi_im"],
    coordinates: (i) => [angles[2 * i], angles[2 * i + 1], ...(near ? [norm(vectorAt(positions, i))] : [])],
    values,
  };
}

function anyGeometry({ positions, positionOf, polarisations, boresights, values }: Field): Layout {
  return {
    coordinateNames: ["x_m", "y_m", "z_m", "ux", "uy", "uz", ...(boresights ? ["bx", "by", "bz"] : [])],
    readingNames: ["re", "im"],
    coordinates: (i) => [
      ...vectorAt(positions, positionOf[i]),
      ...vectorAt(polarisations, i),
      ...(boresights ? vectorAt(boresights, i) : []),
    ],
    values,
  };
}

/** Directions with no radius have no x, y, z, so their readings must all be E_θ or all E_φ. */
function onePolarisation({ positions, positionOf, polarisations, values }: Field, file: string): Layout {
  for (const [axis, name] of [[1, "etheta"], [2, "ephi"]] as const) {
    const angles = (reading: number): [number, number] => {
      const [theta, phi] = directionAngles(vectorAt(positions, positionOf[reading]));
      if (Math.abs(theta - 90) < 90 - 1e-9) return [theta, phi];
      const [x, y, z] = vectorAt(polarisations, reading), side = theta < 90 ? 1 : -1;
      return [theta, directionAngles(axis === 1 ? [side * x, side * y, z] : [y, -x, z])[1]];
    };
    const fits = positionOf.every((_, i) =>
      dot(sphericalFrame(...angles(i))[axis], vectorAt(polarisations, i)) > 1 - 1e-12
    );
    if (fits) {
      return {
        coordinateNames: ["theta_deg", "phi_deg"],
        readingNames: [`${name}_re`, `${name}_im`],
        coordinates: angles,
        values,
      };
    }
  }
  throw new InputError("A table cannot hold directions whose polarisations are neither θ̂ nor φ̂.", {
    file,
    remedy: "Give two polarisations in each direction, or a radius.",
  });
}
