// Small files of each format that is only read. Each holds the field of `SOURCE`, laid out as its program does.
import { deflateSync } from "node:zlib";
import { ETA, wavenumber } from "../../../lib/common/constants.ts";
import type { Complex, Vector } from "../../../lib/common/vector.ts";
import { sphericalFrame } from "../../../lib/pattern/field.ts";
import { dipole, dipoleField } from "../../support/dipoles.ts";

export const FREQUENCY = 2e9;

/** Elliptical, and off the origin, so that no wrong sign or mirror goes unseen. */
export const SOURCE = [
  dipole("electric", [0.01, -0.02, 0.015], [1, 0.2, 0.4], [1e-3, 0]),
  dipole("electric", [-0.015, 0.01, 0], [0.1, 1, -0.3], [2e-4, -6e-4]),
];

/** A direction or a position, and two unit vectors. */
type Frame = [Vector, Vector, Vector];

const cos = (degrees: number) => Math.cos(degrees * Math.PI / 180), sin = (degrees: number) => cos(degrees - 90);
const fixed = (...numbers: number[]) => numbers.map((x) => x.toExponential(8).replace(/e(.)(\d)$/, "e$10$2")).join(" ");
const text = (...lines: (string | string[])[]) => new TextEncoder().encode(lines.flat().join("\r\n") + "\r\n");
const each = (outer: number[], inner: number[], row: (inner: number, outer: number) => string) =>
  outer.flatMap((b) => inner.map((a) => row(a, b)));

/** Re and Im of the source's field along each vector, at the place that comes first. */
function along([place, ...vectors]: Vector[], zone: "near" | "far" = "far", scale = 1): number[] {
  const positions = new Float64Array(place), polarisations = new Float64Array(vectors.flat());
  const points = { zone, positions, polarisations, positionOf: new Uint32Array(vectors.length) };
  return [...dipoleField(SOURCE, FREQUENCY, points).values].map((x) => x * scale);
}

function ludwig(theta: number, phi: number): Frame {
  const [r, t, p] = sphericalFrame(theta, phi);
  const mix = (a: number, b: number): Vector => [a * t[0] + b * p[0], a * t[1] + b * p[1], a * t[2] + b * p[2]];
  return [r, mix(cos(phi), -sin(phi)), mix(sin(phi), cos(phi))];
}

const polesOnY = (a: number, e: number): Frame => [
  [cos(e) * sin(a), sin(e), cos(e) * cos(a)],
  [cos(a), 0, -sin(a)],
  [-sin(e) * sin(a), cos(e), -sin(e) * cos(a)],
];
const polesOnX = (a: number, e: number): Frame => [
  [sin(a), cos(a) * sin(e), cos(a) * cos(e)],
  [cos(a), -sin(a) * sin(e), -sin(a) * cos(e)],
  [0, cos(e), -sin(e)],
];
const onSphere = (theta: number, phi: number, radius: number): Vector[] => {
  const [r, t, p] = sphericalFrame(theta, phi);
  return [[radius * r[0], radius * r[1], radius * r[2]], t, p, r];
};

/** Right and then left: (a ± jb)/√2. */
const circular = ([a, b, c, d]: number[]) => [a - d, b + c, a + d, b - c].map((x) => x * Math.SQRT1_2);
const leftFirst = ([a, b, c, d]: number[]) => [c, d, a, b];
const polar = ([re, im]: Complex | number[], db: boolean, turn = 0) => {
  const magnitude = Math.hypot(re, im);
  return [db ? 20 * Math.log10(magnitude) : magnitude, Math.atan2(im, re) * 180 / Math.PI + turn];
};

const TICRA = 1 / Math.sqrt(2 * ETA), SIGNED = [-60, -30, 0, 30, 60], PHIS = [0, 45, 90];

function cst(angles: string, names: string[], unit: string, parts: (a: number, b: number) => number[]): Uint8Array {
  const turn = unit === "V" ? 0 : -wavenumber(FREQUENCY) * 180 / Math.PI;
  const columns = names.map((name) => `Abs(${name})[${unit}  ]  Phase(${name})[deg.]`).join("  ");
  return text(
    `${angles}  Abs(E   )[${unit}  ]  ${columns}  Ax.Ratio[      ]`,
    "-".repeat(100),
    each(PHIS, SIGNED, (a, b) => {
      const pairs = [0, 2].flatMap((at) => polar(parts(a, b).slice(at), unit.startsWith("dB"), turn));
      return fixed(a, b, 0, ...pairs, 1);
    }),
  );
}

function nsi(system: string, frame: (a: number, b: number) => Frame): Uint8Array {
  const block = (at: number) => [
    "",
    `A(deg)  B(deg)  Amp  Phase  ${at ? "X" : "P"}-pol Data starts on next line:`,
    ...each(PHIS, SIGNED, (a, b) => fixed(a, b, ...polar(along(frame(a, b)).slice(at), true))),
  ];
  return text(
    "Far-field amplitude, Eprincipal: Linear, Tau = 0.000  deg",
    "Far-field display setup",
    ["  Span = 120 deg, #pts = 5", "  Span = 90 deg, #pts = 3", `  Coordinate system: ${system}, Auto Tau: Off`],
    ["Beam  Frequency", "----  ---------", "1     2.0000000  GHz  Dual-pol"],
    block(0),
    block(2),
  );
}

/** The frame of the direction itself, whatever the sign of θ; θ = 0 counts as negative. */
const unsigned = (theta: number, phi: number) => sphericalFrame(Math.abs(theta), theta > 0 ? phi : phi + 180);

function trx(axes: string[], names: string[], parts: (theta: number, phi: number) => number[]): Uint8Array {
  const properties = [`double FirstProbeAngle=${-Math.PI / 3}\r`, `double AngleBetweenProbes=${Math.PI / 6}`];
  return text(
    ["TRXV5", "3", "4", "1", "3", "double ArchRadius=0.449999988079071", ...properties],
    ["Frequency", "5 1 2000000000 2000000000 LIN", axes[0], `7 3 0 ${Math.PI / 2} LIN`, axes[1]],
    axes[1] === "Probe" ? "666\t5\t1\t5\tLIN" : `7 5 ${-Math.PI / 3} ${Math.PI / 3} LIN`,
    names.flatMap((name) => [`${name} Real Part`, "13", `${name} Imaginary Part`, "14"]),
    ["Magnitude (dB)", "12 0xC0000002 0 1"],
    each(PHIS, SIGNED, (theta, phi) => fixed(...parts(theta, phi))),
  );
}

function efe(axes: string[], components: string[], row: (a: number, b: number) => number[]): Uint8Array {
  const names = [...axes, ...components.flatMap((name) => [`Re(${name})`, `Im(${name})`])];
  return text(
    ["##File Type: Electric near field", "** A comment", "", "#Frequency:   2.00000000E+009"],
    axes.map((axis, i) => `#No. of ${axis} Samples: ${[1, 5, 3][i]}`),
    `#  ${names.map((name) => `"${name}"`).join("")}`,
    each(PHIS, SIGNED, (a, b) => fixed(...row(a, b))),
  );
}

function grd(icomp: number, ncomp: number, igrid: number, limits: number[], rows: string[]): Uint8Array {
  const header = ["Field data in grid", "FREQUENCIES [GHz]:", "  0.2000000000E+01", "++++", " 1"];
  return text(header, `1 ${icomp} ${ncomp} ${igrid}`, "0 0", fixed(...limits), "3 5 0", rows);
}

/** A level 5 MAT-file of matrices, given row by row, and of text. */
export function matFile(variables: Record<string, number[][] | string>, compressed: boolean): Uint8Array {
  const join = (...parts: Uint8Array[]) => new Uint8Array(parts.flatMap((part) => [...part]));
  const bytes = (array: { buffer: ArrayBufferLike }) => new Uint8Array(array.buffer);
  const element = (type: number, data: Uint8Array, pad = -data.length & 7) =>
    join(bytes(new Uint32Array([type, data.length])), data, new Uint8Array(pad));
  const matrices = Object.entries(variables).map(([name, value]) => {
    const isText = typeof value === "string", rows = isText ? [[...value].map((c) => c.charCodeAt(0))] : value;
    const numbers = rows[0].flatMap((_, column) => rows.map((row) => row[column]));
    const matrix = element(
      14,
      join(
        element(6, bytes(new Uint32Array([isText ? 4 : 6, 0]))),
        element(5, bytes(new Int32Array([rows.length, rows[0].length]))),
        element(1, new TextEncoder().encode(name)),
        isText ? element(4, bytes(new Uint16Array(numbers))) : element(9, bytes(new Float64Array(numbers))),
      ),
    );
    return compressed ? element(15, deflateSync(matrix), 0) : matrix;
  });
  return join(new TextEncoder().encode("MATLAB 5.0 MAT-file".padEnd(124) + "\0\x01IM"), ...matrices);
}

export function matScan(compressed: boolean): Uint8Array {
  const frames = PHIS.flatMap((phi) => [0, 40, 90, 180, 140].map((theta) => onSphere(theta, phi, 0.45)))
    .map(([place, theta, phi]): Vector[] => [place, [-phi[0], -phi[1], -phi[2]], theta]);
  const dataCoords = frames.map((frame) => [2, ...frame.flat(), 1]), dataMeas = frames.map((f) => along(f, "near"));
  return matFile({ Comment: "A test", freq: [[FREQUENCY]], ScanDistance: "near", dataCoords, dataMeas }, compressed);
}

const XYZ: Vector[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]], THETA_PHI = "Theta [deg.]  Phi   [deg.]";
const K = wavenumber(FREQUENCY), LENGTHS = [-0.6, -0.3, 0, 0.3, 0.6];

const cut = (icomp: number, parts: (theta: number, phi: number) => number[]) =>
  text(
    PHIS.flatMap((phi) => [" ", `-60 30 5 ${phi} ${icomp} 1 2`, ...SIGNED.map((theta) => fixed(...parts(theta, phi)))]),
  );

/** Each has 15 points. */
export const SAMPLES: Record<string, Uint8Array> = {
  "cut, θ and φ": cut(1, (theta, phi) => along(sphericalFrame(theta, phi), "far", TICRA)),
  "cut, circular": cut(2, (theta, phi) => circular(along(ludwig(theta, phi), "far", TICRA))),
  "cut, conical, Ludwig-3": text([20, 40, 60].flatMap((theta) => [
    "Field data in cuts",
    `-60 30 5 ${theta} 3 2 2`,
    ...SIGNED.map((phi) => fixed(...along(ludwig(theta, phi), "far", TICRA))),
  ])),
  "grd, θ and φ": grd(
    2,
    2,
    7,
    [0, -60, 90, 60],
    each(SIGNED, PHIS, (phi, theta) => fixed(...circular(along(ludwig(theta, phi), "far", TICRA)))),
  ),
  "grd, u and v": grd(
    3,
    2,
    1,
    [-0.3, -0.6, 0.3, 0.6],
    each(LENGTHS, [-0.3, 0, 0.3], (u, v) => {
      const [theta, phi] = [Math.asin(Math.hypot(u, v)), Math.atan2(v, u)].map((angle) => angle * 180 / Math.PI);
      return fixed(...along(ludwig(theta, phi), "far", TICRA));
    }),
  ),
  "grd, plane": grd(
    3,
    3,
    3,
    [1, -0.6, 2, 0.6],
    each(LENGTHS, [1, 1.5, 2], (x, y) => fixed(...along([[x, y, 0], ...XYZ], "near", TICRA / K))),
  ),
  "efe, spherical": efe(
    ["Radius", "Theta", "Phi"],
    ["Etheta", "Ephi", "Er"],
    (a, b) => [0.7, a, b, ...along(onSphere(a, b, 0.7), "near")],
  ),
  "efe, Cartesian": efe(
    ["Z", "X", "Y"],
    ["Ex", "Ey", "Ez"],
    (x, y) => [1, x, y, ...along([[x, y, 1], ...XYZ], "near")],
  ),
  "efe, cylindrical": efe(["Rho", "Phi", "Z"], ["Erho", "Ephi", "Ez"], (phi, z) => [
    ...[2, phi, z],
    ...along([[2 * cos(phi), 2 * sin(phi), z], [cos(phi), sin(phi), 0], [-sin(phi), cos(phi), 0], [0, 0, 1]], "near"),
  ]),
  "CST, dBi": cst(THETA_PHI, ["Theta", "Phi  "], "dBi", (a, b) => along(sphericalFrame(a, b))),
  "CST, Ludwig-3 in V/m": cst(THETA_PHI, ["Horiz", "Verti"], "V/m", (a, b) => along(ludwig(a, b))),
  "CST, Cross and Copol": cst(THETA_PHI, ["Cross", "Copol"], "V", (a, b) => along(ludwig(a, b))),
  "CST, circular of spherical": cst(
    THETA_PHI,
    ["Left ", "Right"],
    "V",
    (a, b) => leftFirst(circular(along(sphericalFrame(a, b)))),
  ),
  "CST, circular of Ludwig-3": cst(
    THETA_PHI,
    ["Left ", "Right"],
    "V",
    (a, b) => leftFirst(circular(along(ludwig(a, b)))),
  ),
  "CST, Elev./Azim.": cst("Elev. [deg.]  Azim. [deg.]", ["Azimu", "Eleva"], "V", (e, a) => along(polesOnY(a, e))),
  "CST, Alpha/Epsi.": cst(
    "Alpha [deg.]  Epsi. [deg.]",
    ["Left ", "Right"],
    "V",
    (a, e) => leftFirst(circular(along(polesOnX(a, e)))),
  ),
  "NSI, θ and φ": nsi("Th-Phi; Polarization: L2 Eth-Eph", unsigned),
  "NSI, Az/El": nsi("Az/El; Polarization: L2 Az/El", polesOnY),
  "trx, far": trx(["Phi", "Theta"], ["E(Phi).", "E(Theta)."], (a, b) => leftFirst(along(unsigned(a, b)))),
  "trx, raw": trx(
    ["Azimuth", "Elevation"],
    ["Polar V", "Polar H"],
    (a, b) => along(onSphere(a, b, 0.45).slice(0, 3), "near"),
  ),
  "trx, slanted": trx(["Azimuth", "Probe"], ["Polar 1", "Polar 2"], (theta, phi) => {
    const [a, b, c, d] = along(onSphere(theta, phi, 0.45), "near", Math.SQRT1_2);
    return [a + c, b + d, a - c, b - d];
  }),
  "planar scan": text(
    ["### COPOL - s12 ###", "AUT POLARIZATION: HORIZONTAL", "Distance AUT/Robot (mm): 50.0"],
    ["Points (x): 5\tPoints (y): 3", "Frequency, X, Y, Z, 1e9, 1e9, 2e9, 2e9"],
    each(
      PHIS,
      SIGNED,
      (x, y) => `Point 1 , ${x}, ${y}, 100, 0, 0, ${along([[x / 1e3, y / 1e3, 0.15], XYZ[0]], "near").join(", ")}`,
    ),
  ),
};
