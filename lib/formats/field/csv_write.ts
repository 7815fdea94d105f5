import { DEGREE } from "../../common/constants.ts";
import { InputError } from "../../common/errors.ts";
import { dot, norm, vectorAt } from "../../common/vector.ts";
import { decibels } from "../../pattern/directivity.ts";
import { directionAngles, type Field, type Points, type SphericalField, sphericalFrame } from "../../pattern/field.ts";
import { anglesOf } from "../../pattern/grid.ts";
import { ownComponents, sharesPhase } from "../../pattern/levels.ts";
import { asSpherical } from "../../pattern/spherical.ts";
import { textCell } from "../text_cells.ts";
import { LONGEST_NUMBER, putAscii, putExponential } from "../text_digits.ts";
import { portsOf } from "./choose.ts";
import type { NamedColumn } from "./csv_given.ts";
import { ISOTROPIC_VOLTS } from "./csv_levels.ts";
import { takeColumns } from "./sets.ts";
import { type FieldWriter, short, withoutReadings } from "./writer.ts";

/** The columns of a table. Row i has `coordinates(i)`, and then its share of `values` in order. */
interface Layout {
  coordinateNames: string[];
  /** Of its readings in order; "" is the plain one. */
  components: string[];
  coordinates(row: number): number[];
  /** The field in the order of the rows. */
  field: Field;
}

const COMPONENTS = { total: [""], unnamed: [""], "ludwig-3": ["co", "cx"], circular: ["rhcp", "lhcp"] };

const COORDINATE = /^(\w+_deg|[xyzr]_m|[ub][xyz])$/;
const COMMA = 44, LINE_FEED = 10;

/** The rows that are encoded at once. */
const PIECE = 4096;

export const csvWriter: FieldWriter = {
  namesPorts: "all",
  holdsPhaseGroups: true,
  check: (points, file) => void (points.angles ?? layoutOf(withoutReadings(points), file)),
  *lines(fields, file, { keepLabels }) {
    let header: string | undefined;
    const hasPort = portsOf(fields).length > 0;
    const hasTime = fields.every(({ times, positionOf }) => times?.length === positionOf.length);
    for (const field of fields) {
      const all = columnsOf(hasTime ? field : { ...field, times: undefined }, file);
      const { before = [], after = [] } = Object.groupBy(
        all,
        ({ name }) => /^(time_s|phase_group)$/.test(name) ? "after" : "before",
      );
      const hasFrequency = field.frequency !== undefined;
      const labelOf = ({ frequency, port }: Pick<Field, "frequency" | "port">): string =>
        (hasFrequency ? `,${frequency === undefined ? "" : short(frequency)}` : "") +
        (hasPort ? `,${textCell(port ?? "")}` : "");
      const names = [...before, hasFrequency && { name: "frequency_hz" }, hasPort && { name: "port" }, ...after];
      const own = names.flatMap((column) => column ? column.name : []).join();
      if (header === undefined) yield header = own;
      if (own !== header) {
        throw new InputError("The fields need different columns.", { file, remedy: "Write one frequency a file." });
      }

      yield* rowsOf(before, labelOf(field), after);
      for (const set of keepLabels && field === fields.at(-1) ? field.missing ?? [] : []) {
        const cells = before.map(({ name, values }) => COORDINATE.test(name) ? short(values[0]) : "nan");
        yield cells.join() + labelOf(set) + ",nan".repeat(after.length);
      }
    }
  },
};

/** Each row has the columns `before`, the `label` with its commas, and the columns `after` in full. */
function* rowsOf(before: NamedColumn[], label: string, after: NamedColumn[]): Iterable<Uint8Array> {
  const columns = [...before, ...after].map(({ values }) => values), labelBytes = new TextEncoder().encode(label);
  const isReading = before.map(({ name }) => !COORDINATE.test(name)), rows = columns[0].length;
  const longest = (LONGEST_NUMBER + 1) * columns.length + labelBytes.length;

  const put = (bytes: Uint8Array, start: number, row: number): number => {
    let at = start;
    for (let i = 0; i < columns.length; i++) {
      if (i > 0) bytes[at++] = COMMA;
      if (i >= before.length) at = putAscii(bytes, at, String(columns[i][row]));
      else if (isReading[i]) at = putExponential(bytes, at, columns[i], row);
      else at = putAscii(bytes, at, short(columns[i][row]));
      for (let k = 0; i === before.length - 1 && k < labelBytes.length; k++) bytes[at++] = labelBytes[k];
    }
    bytes[at] = LINE_FEED;
    return at + 1;
  };
  const piece = (first: number, end: number): Uint8Array => {
    const bytes = new Uint8Array(longest * (end - first));
    let at = 0;
    for (let row = first; row < end; row++) at = put(bytes, at, row);
    return bytes.subarray(0, at);
  };
  for (let first = 0; first < rows; first += PIECE) yield piece(first, Math.min(rows, first + PIECE));
}

/** The columns of a field's table, but for its frequency and port. */
export function columnsOf(source: Field, file: string): NamedColumn[] {
  const { coordinateNames, components, coordinates, field } = layoutOf(source, file);
  const { times, phaseGroups } = field, perRow = field.components ? 2 : components.length;
  const rows = new Float64Array(field.positionOf.length / perRow);
  const places = coordinateNames.map((name) => ({ name, values: rows.slice() }));
  setPlaces(places.map(({ values }) => values), coordinates);

  const values = field.components ? ownComponents(field as SphericalField) : field.values;
  const hasPhase = !isLevels(field),
    readings = components.flatMap((component, i) => {
      const [re, im] = [0, 1].map((part) => takeColumns(values, 2 * perRow, 2 * i + part, 1));
      return readingColumns(component, re, im, field, hasPhase);
    });
  const ofRows = (name: string, own?: Float64Array): NamedColumn[] =>
    own ? [{ name, values: takeColumns(own, perRow, 0, 1) }] : [];
  return [
    ...places.filter(({ name }) => name !== "r_m"),
    ...readings,
    ...places.filter(({ name }) => name === "r_m"),
    ...ofRows("time_s", times),
    ...ofRows("phase_group", hasPhase ? phaseGroups : undefined),
  ];
}

function setPlaces(columns: Float64Array[], coordinates: Layout["coordinates"]): void {
  for (let row = 0; row < columns[0].length; row++) {
    const own = coordinates(row);
    for (let i = 0; i < own.length; i++) columns[i][row] = own[i];
  }
}

/** Whether every reading is a group of its own, with no phase. */
function isLevels({ phaseGroups, components, values }: Field): boolean {
  if (!phaseGroups || new Set(phaseGroups).size < phaseGroups.length) return false;
  return components !== undefined || values.every((part, at) => at % 2 === 0 || part === 0);
}

/** One component, under names that keep what the field says of its unit. */
function readingColumns(
  component: string,
  re: Float64Array,
  im: Float64Array,
  { unit, components }: Field,
  hasPhase: boolean,
): NamedColumn[] {
  const named = (...words: string[]): string => words.filter(Boolean).join("_");
  const levels = (name: string, volts: number): NamedColumn => ({
    name,
    values: re.map((part, row) => decibels((part ** 2 + im[row] ** 2) / volts ** 2)),
  });
  const phase = (): NamedColumn[] =>
    hasPhase
      ? [{ name: named(component, "phase_deg"), values: re.map((x, row) => Math.atan2(im[row], x) / DEGREE) }]
      : [];

  // One gain with no polarisation would be read as the total.
  const polarisation = components === "unnamed" && !hasPhase ? "co" : component.replace(/^e/, "");
  if (unit === "gain") return [levels(named("gain", polarisation, "dbi"), ISOTROPIC_VOLTS), ...phase()];
  if (unit === "eirp") return [levels(named("eirp", polarisation, "dbm"), ISOTROPIC_VOLTS * 1e-3 ** 0.5), ...phase()];
  if (hasPhase) return [{ name: named(component, "re"), values: re }, { name: named(component, "im"), values: im }];

  const stem = component || (components === "total" ? "total" : "level");
  if (unit === "peak") return [{ name: named(component, "mag_v_m"), values: re.map(Math.abs) }];
  return [unit === "rms" ? levels(`${stem}_dbuv_m`, 1e-6) : levels(`${stem}_db`, 1)];
}

/** The lines of a table of points. */
export function* pointLines(points: Points, file: string): Iterable<string> {
  if (points.cartesian && points.angles && points.zone === "near") {
    yield "x_m,y_m,z_m";
    // Rounding to a picometre undoes that of the angles.
    const cells = Array.from(points.positions, (x) => +x.toFixed(12));
    for (let at = 0; at < cells.length; at += 3) yield cells.slice(at, at + 3).map(short).join();
    return;
  }
  const { coordinateNames, components, coordinates } = layoutOf(withoutReadings(points), file);
  const rows = points.positionOf.length / components.length;
  yield coordinateNames.join(",");
  for (let row = 0; row < rows; row++) yield coordinates(row).map(short).join(",");
}

function layoutOf(field: Field, file: string): Layout {
  // A row has one group, so two readings of different groups need a row each, unless they are levels.
  const fitsRows = sharesPhase(field) || isLevels(field), near = field.zone === "near";
  if (near && (!field.angles || field.boresights || !fitsRows)) return anyGeometry(field);
  const spherical = fitsRows || field.components ? asSpherical(field) : undefined;
  if (!spherical) return onePolarisation(field, file);

  const { angles, positions } = spherical;
  return {
    coordinateNames: ["theta_deg", "phi_deg", ...(near ? ["r_m"] : [])],
    components: field.components ? COMPONENTS[field.components] : ["etheta", "ephi"],
    coordinates: (i) =>
      near ? [angles[2 * i], angles[2 * i + 1], norm(vectorAt(positions, i))] : anglesOf(spherical, i),
    field: spherical,
  };
}

function anyGeometry(field: Field): Layout {
  const { positions, positionOf, polarisations, boresights } = field;
  return {
    coordinateNames: ["x_m", "y_m", "z_m", "ux", "uy", "uz", ...(boresights ? ["bx", "by", "bz"] : [])],
    components: [""],
    coordinates: (i) => [
      ...vectorAt(positions, positionOf[i]),
      ...vectorAt(polarisations, i),
      ...(boresights ? vectorAt(boresights, i) : []),
    ],
    field,
  };
}

/** Directions with no radius have no x, y, z, so their readings are all E_θ or all E_φ, or give the probe's angle. */
function onePolarisation(field: Field, file: string): Layout {
  const { positions, positionOf, polarisations } = field;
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
    if (fits) return { coordinateNames: ["theta_deg", "phi_deg"], components: [name], coordinates: angles, field };
  }

  const coordinates = (reading: number): number[] => {
    const angles = anglesOf(field, positionOf[reading]), polarisation = vectorAt(polarisations, reading);
    const [radial, theta, phi] = sphericalFrame(...angles).map((axis) => dot(axis, polarisation));
    if (Math.abs(radial) < 1e-5) return [...angles, +(Math.atan2(phi, theta) / DEGREE).toFixed(9)];
    throw new InputError("A table cannot hold directions whose polarisations are not across them.", {
      file,
      remedy: "Give a radius.",
    });
  };
  return { coordinateNames: ["theta_deg", "phi_deg", "pol_deg"], components: [""], coordinates, field };
}
