import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { parseFieldFile } from "../../../lib/formats/field/parse.ts";
import { parseField } from "../../../lib/formats/field/read.ts";
import { dipoleField, relativeDifference } from "../../support/dipoles.ts";
import { FREQUENCY, SAMPLES, SOURCE } from "./samples.ts";

const bytes = (text: string) => new TextEncoder().encode(text);

for (const [name, file] of Object.entries(SAMPLES)) {
  Deno.test(`${name}: the file gives its source's closed-form field`, () => {
    const field = parseField(file, name, { frequency: FREQUENCY });
    equal(field.positions.length / 3, 15);
    ok(relativeDifference(field.values, dipoleField(SOURCE, FREQUENCY, field).values) < 1e-6);
    ok(field.angles?.every((angle, at) => angle >= 0 && (at % 2 ? angle < 360 : angle <= 180)) ?? true);
  });
}

Deno.test("a right-hand wave stays right-handed in a file for exp(−iωt)", () => {
  // R = 1 + 2i on the axis: for exp(+jωt) that is (1 − 2j)·(x̂ − jŷ)/√2.
  const { values } = parseField(bytes("title\n0 1 1 0 2 1 2\n1 2 0 0\n"), "r.cut", { timeConvention: "-iwt" });
  ok(relativeDifference(values.map((x) => x / values[0]), [1, -2, -2, -1]) < 1e-12);
});

Deno.test("the .sph of 1 A·m along z at 1 m wavelength gives +188.37j V at the horizon", () => {
  const file = "title\nname\n 4 4 1 0 1\n Frequency = 2.99792E+008 Hz\n0\n0\n\n\n 0 15.6971\n 0 0 -5.6030521 0\n";
  const { values, frequency } = parseField(bytes(file), "z.sph");
  equal(frequency, 299_792_000);
  ok(relativeDifference(values.subarray(4 * 90 * 360, 4 * 90 * 360 + 4), [0, 188.365, 0, 0]) < 1e-5);
});

Deno.test("the .ffd has φ fastest, and a frequency is chosen to within rounding", () => {
  const block = (first: number) => [0, 1, 2, 3].map((i) => `${first + i} 0 0 0\n`).join("");
  const file = bytes(`10 20 2\n-90 90 2\nFrequencies 2\nFrequency 1e9\n${block(1)}Frequency 1333333333\n${block(5)}`);
  const { angles, values } = parseField(file, "a.ffd", { frequency: 1.3333e9 });
  deepEqual([...angles!], [10, 270, 10, 90, 20, 270, 20, 90]);
  equal(values[4], 6);
  throws(() => parseField(file, "a.ffd"), /2 frequencies.*\n.*option `frequency`/);
  throws(() => parseField(file, "a.ffd", { frequency: 1.3e9 }), /nearest is 1.333333 GHz/);
  throws(() => parseField(file, "a.ffd", { frequency: 1e9, radius: 2 }), /far field/);
});

Deno.test("sets without frequencies are refused until one is chosen", () => {
  const file = bytes([1, 2].map((re) => `\n0 1 1 0 1 1 2\n${re} 0 0 0\n`).join(""));
  for (const options of [{}, { frequency: 1e9 }]) {
    throws(() => parseField(file, "a.cut", options), /2 sets[^]*option `set`/);
  }
  const first = parseField(file, "a.cut", { set: 1 });
  equal(parseField(file, "a.cut", { set: 2 }).values[0], 2 * first.values[0]);
  throws(() => parseField(file, "a.cut", { set: 3 }), /no set 3/);
});

Deno.test("a frequency in another unit is not taken as Hz in a .ffd", () => {
  const file = (frequency: string) => bytes(`0 0 1\n0 0 1\nFrequencies 1\nFrequency ${frequency}\n1 0 0 0\n`);
  equal(parseField(file("2.4e9 Hz"), "a.ffd").frequency, 2.4e9);
  throws(() => parseField(file("2.4 GHz"), "a.ffd"), /line 4/);
});

Deno.test("near-field cuts are not taken as spherical in silence", () => {
  match(parseFieldFile(bytes("title\n0 0.002 1 0 3 1 3\n1 0 0 0 0 0\n"), "a.cut").notes.join(), /Planar ones/);
});

Deno.test("a ragged uv grid counts the points outside the unit circle, and leaves them out", () => {
  const file = bytes("++++\n1\n1 3 2 1\n0 0\n-1 0 1 1\n3 2 1\n2 2\n1 0 0 0\n2 0 0 0\n1 2\n3 0 0 0\n4 0 0 0\n");
  equal(parseFieldFile(file, "a.grd").sets[0].points, 4);
  deepEqual([...parseField(file, "a.grd").angles!], [0, 0, 90, 0, 90, 90]);
});

Deno.test("what is not a complex electric field is refused by name", () => {
  throws(() => parseField(bytes("title\n0 1 1 0 5 1 2\n1 0 0 0\n"), "a.cut"), /line 2: ICOMP 5/);
  throws(() => parseField(bytes("2.58e9 90 0 -20\n"), "rcs.txt"), /no phase/);
  throws(() => parseField(bytes("\n"), "a.csv"), /empty/);
});

Deno.test("a count past the limit is refused before anything is read", () => {
  const files = [
    "0 180 2000000000\n0 360 2000000000\n1 0 0 0\n",
    "title\n0 1 900000000000 0 1 1 2\n1 0 0 0\n",
    "++++\n1\n1 1 2 7\n0 0\n0 0 1 1\n100000 100000 0\n",
  ];
  for (const file of files) throws(() => parseField(bytes(file), "huge"), /limit of 60,000,000 readings/);
  throws(() => parseField(bytes("a\nb\n4 4 900000 0\n\n\n\n\n\n0 1\n"), "huge"), /NMAX must be at most/);
});
