// A field is one vector at a pole and smooth across it, which tells a file's conventions whatever its format.
import { deepEqual, doesNotMatch, equal, match, ok, throws } from "node:assert/strict";
import { ETA } from "../../../lib/common/constants.ts";
import { seededRandom } from "../../../lib/common/random.ts";
import { directionAngles, sphericalPoints } from "../../../lib/pattern/field.ts";
import { dipole, dipoleField, relativeDifference } from "../../support/dipoles.ts";
import { FREQUENCY, SOURCE } from "./samples.ts";
import { close, readText } from "./support.ts";

const range = (from, to, step) => Array.from({ length: Math.round((to - from) / step) + 1 }, (_, i) => from + i * step);
const at = (
  source,
  theta,
  phi,
) => [...dipoleField(source, FREQUENCY, sphericalPoints(Float64Array.of(theta, phi))).values];
const errorOf = (field, source = SOURCE) =>
  relativeDifference(field.values, dipoleField(source, FREQUENCY, field).values);
const rows = (thetas, phis, row) => thetas.flatMap((theta) => phis.map((phi) => row(theta, phi).join(" ")));
const ticra = (parts) => parts.map((part) => part / Math.sqrt(2 * ETA));
const limits = (angles) => `${angles[0]} ${angles.at(-1)} ${angles.length}`;
const grd = (igrid, xs, ys, parts) => [
  `++++\n1\n1 1 2 ${igrid}\n0 0\n${xs[0]} ${ys[0]} ${xs.at(-1)} ${ys.at(-1)}\n${xs.length} ${ys.length} 0`,
  ...rows(ys, xs, (y, x) => ticra(parts(x, y))),
];

const FORMATS = {
  table: (thetas, phis, parts) => [
    "theta_deg phi_deg etheta_re etheta_im ephi_re ephi_im",
    ...rows(thetas, phis, (theta, phi) => [theta, phi, ...parts(theta, phi)]),
  ],
  grd: (thetas, phis, parts) => grd(7, phis, thetas, (phi, theta) => parts(theta, phi)),
  ffd: (thetas, phis, parts) => [limits(thetas), limits(phis), ...rows(thetas, phis, parts)],
  cut: (thetas, phis, parts) =>
    phis.flatMap((phi) => [
      `title\n${thetas[0]} ${thetas[1] - thetas[0]} ${thetas.length} ${phi} 1 1 2`,
      ...rows(thetas, [phi], (theta) => ticra(parts(theta, phi))),
    ]),
};

/** The components of the direction itself, in whichever way θ names it. */
const unsigned = (source, theta, phi) =>
  theta < 0 || theta > 180 ? at(source, -theta, phi + 180) : at(source, theta, phi);
const UPRIGHT = [dipole("electric", [0, 0, 0.01], [0, 0, 1])];

for (const [name, format] of Object.entries(FORMATS)) {
  Deno.test(`${name}: either rule for a negative θ gives the true field`, () => {
    const grids = [range(-180, 180, 15), range(0, 345, 15), range(-35, 35, 10), range(90, 270, 15)];
    for (const source of [SOURCE, UPRIGHT]) {
      for (const thetas of grids) {
        const rules = [
          at,
          unsigned,
          (source, theta, phi) => theta ? unsigned(source, theta, phi) : at(source, 0, phi + 180),
        ];
        for (const rule of rules) {
          const field = readText(format(thetas, range(0, 150, 30), (theta, phi) => rule(source, theta, phi)));
          ok(errorOf(field, source) < 1e-9, `rule ${rules.indexOf(rule)} from ${thetas[0]}°`);
        }
      }
    }
  });

  Deno.test(`${name}: columns of a pole in the basis of φ = 0 are turned`, () => {
    const parts = (theta, phi) => at(SOURCE, theta, theta % 180 === 0 && phi % 90 ? 0 : phi);
    const field = readText(format(range(0, 180, 20), range(0, 360, 30), parts));
    ok(errorOf(field) < 1e-9);
    match(field.warnings.join(), /θ = 0°.*turned.*θ = 180°.*turned/);
  });
}

Deno.test("a scan too sparse to be smooth is left as it is", () => {
  const random = seededRandom(3);
  for (let trial = 0; trial < 100; trial++) {
    const parts = new Map(),
      draw = (theta, phi) => parts.getOrInsert(`${theta} ${phi}`, [0, 0, 0, 0].map(() => random.uniform() - 0.5));
    const { values, warnings } = readText(FORMATS.table(range(-60, 60, 30), [0, 90], draw));
    close(values, [...parts].flatMap(([key, own]) => own.map((part) => key[0] === "-" ? -part : part)));
    doesNotMatch(warnings.join(), /smooth|turned/);
  }
});

Deno.test("components that are not one vector at the pole are never changed, and a mirrored φ is refused", () => {
  const read = (parts) => readText(FORMATS.table(range(0, 40, 20), range(0, 330, 30), parts));
  const constant = read(() => [1, 0, 0, 0]);
  ok(constant.values.every((value, i) => value === (i % 4 ? 0 : 1)));
  match(constant.warnings.join(), /not one vector/);
  throws(() => read((theta, phi) => at(SOURCE, theta, -phi)), /φ runs the other way/);
  deepEqual(read((theta, phi) => at(SOURCE, theta, phi)).warnings, []);
});

Deno.test("the pole tells circular components of θ and φ from those of Ludwig-3", () => {
  const table = (thetas, ludwig) => [
    "theta,phi,re(rERHCP),im(rERHCP),re(rELHCP),im(rELHCP)",
    ...rows(thetas, range(0, 330, 30), (theta, phi) => {
      const [a, b, c, d] = at(SOURCE, theta, phi), turn = ludwig ? phi * Math.PI / 180 : 0;
      const turned = (
        re,
        im,
        angle,
      ) => [re * Math.cos(angle) - im * Math.sin(angle), re * Math.sin(angle) + im * Math.cos(angle)];
      return [
        theta,
        phi,
        ...[...turned(a - d, b + c, turn), ...turned(a + d, b - c, -turn)].map((x) => x * Math.SQRT1_2),
      ];
    }).map((row) => row.replaceAll(" ", ",")),
  ];
  for (const ludwig of [true, false]) {
    for (const thetas of [[0, 30], [150, 180]]) ok(errorOf(readText(table(thetas, ludwig))) < 1e-9);
  }
  match(readText(table([30, 60], true)).warnings.join(), /Ludwig-3 is assumed/);
});

Deno.test("SatEnv's text is in radians, with its own rule for θ and perhaps E_φ negated", () => {
  for (const sign of [1, -1]) {
    const field = readText([
      "2\nFrequency=2000(MHz)\n",
      ["Phi", "Theta", ...["Phi", "Theta"].flatMap((name) => [`E(${name}). Real part`, `E(${name}). Imaginary part`])]
        .join("\t"),
      ...rows(range(-180, 180, 90), [0, 60, 120], (theta, phi) => {
        const [a, b, c, d] = at(SOURCE, Math.abs(theta), theta > 0 ? phi : phi + 180);
        return [phi * Math.PI / 180, theta * Math.PI / 180, sign * c, sign * d, a, b];
      }).map((row) => row.replaceAll(" ", "\t")),
    ]);
    ok(field.frequency === FREQUENCY && errorOf(field) < 1e-9);
  }
});

Deno.test("GRASP's grids of azimuth and elevation give the true field, their centre included", () => {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => (degrees) => of(degrees * Math.PI / 180));
  const directions = {
    5: (
      x,
      y,
    ) => [-x * sin(Math.hypot(x, y)), y * sin(Math.hypot(x, y)), (Math.hypot(x, y) || 1) * cos(Math.hypot(x, y))],
    9: (x, y) => [sin(x) * cos(y), sin(y), cos(x) * cos(y)],
    10: (x, y) => [sin(x), cos(x) * sin(y), cos(x) * cos(y)],
  };
  for (const [igrid, direction] of Object.entries(directions)) {
    for (const centre of [0, 180]) {
      const parts = (x, y) => at(SOURCE, ...x || y ? directionAngles(direction(x, y)) : [0, centre]);
      ok(errorOf(readText(grd(igrid, range(-20, 20, 10), range(-15, 15, 15), parts))) < 1e-9, igrid);
    }
  }
});

Deno.test("numbers may be divided by commas, and a cut's header may leave out NCOMP", () => {
  const parts = (theta, phi) => at(SOURCE, theta, phi);
  for (const format of [FORMATS.ffd, FORMATS.cut, FORMATS.grd]) {
    ok(errorOf(readText(format([10, 20], [0, 50], parts).map((line) => line.replaceAll(" ", ",")))) < 1e-9);
  }
  const short = FORMATS.cut([10, 20], [0, 50], parts).map((line) => line.replace(/ 1 1 2$/, " 1 1"));
  for (const title of ["title", ""]) ok(errorOf(readText(short.map((line) => line.replace("title", title)))) < 1e-9);
  throws(() => readText("0 0 1\n0 0 1\nFrequencies 1\nFrequency 1e9\n1,5 0 0 0"), /with 4 numbers/);
});

Deno.test("cuts are grouped by the frequency in their titles", () => {
  const cuts = [0, 90].flatMap((phi) => [1, 2].map((ghz) => `Freq [GHz]: ${ghz}\n10 1 1 ${phi} 1 1 2\n${ghz} 0 0 0`));
  close(ticra([...readText(cuts, { frequency: 2e9 }).values]), [2, 0, 0, 0, 2, 0, 0, 0]);
});

Deno.test("CST's text keeps the prefix of each column's unit", () => {
  const text = (unit, level) => [
    `Theta [deg.]  Phi [deg.]  Abs(E)[V]  Abs(Theta)[V]  Phase(Theta)[deg.]  Abs(Phi)[${unit}]  Phase(Phi)[deg.]`,
    `${"-".repeat(40)}\n30 0 0 0.1 0 ${level} 90`,
  ];
  for (const [unit, level] of [["mV", 100], ["dB(uV)", 100]]) {
    close(readText(text(unit, level)).values, [0.1, 0, 0, 0.1]);
  }
});

Deno.test("a NEC listing gives its far and near fields at each frequency", () => {
  const far = (range) => [
    "   - - - RADIATION PATTERNS - - -\n",
    ...range ? ["  RANGE= 2.000000E+00 METERS", "  EXP(-JKR)/R= 5.00000E-01 AT PHASE -90.00 DEGREES\n"] : [],
    "  - - ANGLES - -   - POWER GAINS -\n DEGREES  DEGREES",
    "   40.00     10.00    -1.00-999.99   -1.00    0.00000     0.00  LINEAR   2.00000E+00    90.00  1.00000E+00  -180.00",
    "    0.00     10.00  -999.99-999.99 -999.99    0.00000     0.00           0.00000E+00     0.00  0.00000E+00     0.00\n",
  ];
  const listing = [
    "   NUMERICAL ELECTROMAGNETICS CODE",
    ...["  FREQUENCY= 1.0000E+02 MHZ", ...far(false), ...far(true), "  FREQUENCY= 2.0000E+02 MHZ"],
    "   - - - NEAR ELECTRIC FIELDS - - -\n\n  METERS  METERS",
    "   0.5000  -0.2500   1.0000   1.0000E+00    0.00   2.0000E+00   90.00   3.0000E+00  180.00\n",
    " RUN TIME = 0.010",
  ];
  const pattern = readText(listing, { frequency: 1e8 }), near = readText(listing, { frequency: 2e8 });
  close(pattern.values, [0, 2, -1, 0, 0, 0, 0, 0, -4, 0, 0, -2, 0, 0, 0, 0]);
  close([...near.positions, ...near.values], [0.5, -0.25, 1, 1, 0, 0, 2, -3, 0]);
  deepEqual([pattern.zone, near.zone, near.warnings], ["far", "near", []]);
  match(readText(listing.slice(0, -1), { frequency: 1e8 }).warnings.join(), /cut off/);
});

Deno.test("HFSS's calculator gives E at places in metres or in the model's unit", () => {
  const file = (place, quantity = 'Complex Vector data "<Ex,Ey,Ez>"') => [
    "Grid Output Min: [0mm 20mm 40mm] Max: [5mm 20mm 40mm] Grid Size: [5mm 0mm 0mm]",
    `X, Y, Z, ${quantity}\n${place}  1 2 3 4 5 6 \n${place}  Nan Nan Nan Nan Nan Nan `,
  ];
  for (const place of ["0 0.02 0.04", "0 20 40"]) {
    const { positions, values, warnings } = readText(file(place));
    close([...positions, ...values], [0, 0.02, 0.04, 1, 2, 3, 4, 5, 6]);
    equal(warnings.length, 1);
  }
  throws(() => readText(file("0 0 0", 'Complex Vector data "<Hx,Hy,Hz>"')), /not the complex electric field/);
  const onSphere = file("1 0 0").with(0, "Grid Output Min: [1meter 0deg 0deg] Max: [1meter 90deg 0deg]");
  throws(() => readText(onSphere), /line 1: .* not the complex electric field/);
});
