// What is written suits other programs, and loses nothing in silence.
import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import fc from "fast-check";
import { InputError } from "../../../lib/common/errors.ts";
import { convertField } from "../../../lib/formats/field/convert.ts";
import { indexTable } from "../../../lib/formats/field/csv_index.ts";
import { fieldOf } from "../../../lib/formats/field/open.ts";
import {
  compareOverlap,
  readCase,
  readField,
  readFields,
  sphereGrid,
  sphericalPoints,
  writeField,
} from "../../../mod.ts";
import { Folder } from "../../support/cli.ts";
import { dipoleField, relativeDifference } from "../../support/dipoles.ts";
import { FREQUENCY, SAMPLES, SOURCE } from "./samples.ts";
import { encoded } from "./support.ts";

const range = (from, to, step) => Array.from({ length: Math.round((to - from) / step) + 1 }, (_, i) => from + i * step);
const fieldOn = (thetas, phis) =>
  dipoleField(
    SOURCE,
    FREQUENCY,
    sphericalPoints(Float64Array.from(thetas.flatMap((t) => phis.flatMap((p) => [t, p])))),
  );
const THETAS = range(0, 180, 30);

/** Converts a table of the field, checks that the result is the same field, and gives its text and warnings. */
async function converted(field, extension, options = {}) {
  using folder = new Folder();
  const warnings = [], output = folder.file(`out.${extension}`);
  await writeField(folder.file("in.csv"), field);
  await convertField(folder.file("in.csv"), output, { ...options, onWarning: (text) => warnings.push(text) });
  const back = await readField(output);
  ok(
    relativeDifference(back.values, dipoleField(SOURCE, FREQUENCY, back).values) < (extension === "sph" ? 1e-5 : 1e-8),
  );
  return { text: folder.read(`out.${extension}`), warnings: warnings.join() };
}

const cutHeaders = (text) =>
  text.split("\n").filter((line) => / 1 1 2$/.test(line)).map((line) => line.trim().split(/\s+/, 4).map(Number));

Deno.test("cuts are written once each, with a signed θ where halves would be uneven", async () => {
  const closed = await converted(fieldOn(THETAS, range(0, 360, 60)), "cut");
  deepEqual(cutHeaders(closed.text).map((header) => header[3]), range(0, 300, 60));
  match(closed.warnings, /7 position\(s\) repeat/);

  const three = fieldOn(THETAS, [0, 45, 135, 180, 225, 315]);
  deepEqual(cutHeaders((await converted(three, "cut")).text), [-45, 0, 45].map((phi) => [-180, 30, 13, phi]));
  match((await converted(three, "ffe")).text, /Theta Samples: 13\n.*Phi Samples: 3\n/);
  match((await converted(three, "ffd")).text, /^-180 180 13\n-45 45 3\n/);
  match((await converted(fieldOn(THETAS, [0, 10, 50]), "ffe")).warnings, /uneven/);
});

Deno.test("φ is written in a range that HFSS and CST take", async () => {
  const rangeOfPhi = async (phis) => (await converted(fieldOn(THETAS, phis), "ffd")).text.split("\n")[1];
  equal(await rangeOfPhi([320, 340, 0, 20, 40]), "-40 40 5");
  equal(await rangeOfPhi(range(10, 350, 20)), "10 350 18");
  equal(await rangeOfPhi(range(0, 337.5, 22.5)), "0 360 17");
  for (const phis of [range(10, 350, 20), [0, 20, 40]]) {
    await rejects(converted(fieldOn(THETAS, phis), "ffs"), /0 to 360/);
  }
});

Deno.test("one cut does not become a sphere", async () => {
  const cut = fieldOn(range(0, 180, 10), [0, 180]), warnings = [];
  await rejects(converted(cut, "csv", { points: sphereGrid(30) }), /no value at/);
  for (const one of [cut, fieldOn([90], range(0, 350, 10))]) await rejects(converted(one, "sph"), /one cut/);
  const whole = fieldOn(THETAS, range(0, 330, 30));
  const { comparison, reference } = compareOverlap(cut, whole, { onWarning: (text) => warnings.push(text) });
  ok(comparison.total < 1e-12);
  match(warnings.join(), /reaches 14 of/);
  equal(reference.angles.length, 2 * 14);
  compareOverlap(fieldOn(range(0, 180, 10), range(0, 270, 90)), whole, { onWarning: (text) => warnings.push(text) });
  match(warnings.at(-1), /only 4 values of φ/);
});

Deno.test("spherical waves are as good as what was read, whatever step is asked for", async () => {
  const { warnings } = await converted(fieldOn(range(0, 180, 10), range(0, 350, 10)), "sph", {
    points: sphereGrid(90),
  });
  match(warnings, /points asked for are not used/);
});

Deno.test("a large table of a band is indexed, and gives what the whole file does", async () => {
  using folder = new Folder();
  const path = folder.file("band.csv"), field = fieldOn(THETAS, [0, 90]);
  for (const times of [undefined, Float64Array.from(field.positionOf)]) {
    await writeField(
      path,
      [3e9, 1e9, 11e9].flatMap((frequency, i) =>
        ["a, 1", "1"].map((port, j) => ({
          ...field,
          frequency,
          port,
          times,
          values: field.values.map((x) => x * (2 * i + j + 1)),
        }))
      ),
    );
    const { sets } = await indexTable(path, {}, 0);
    deepEqual(sets.map((set) => fieldOf(set, path, {})), await readFields(path));
    equal(sets[0].points, 14);
  }
  const lines = folder.read("band.csv").split("\n");
  folder.write("band.csv", lines.with(20, lines[20].replace(",", ",x")).join("\n"));
  const { sets } = await indexTable(path, {}, 0);
  await rejects(() => Promise.try(() => fieldOf(sets[3], path, {})), /line 21:/);
  folder.write("band.csv", [lines[0], lines[1], lines[15], lines[2], ""].join("\n"));
  equal(await indexTable(path, {}, 0), undefined);
});

Deno.test("a file past the limit is refused unread, and so is an option given twice", async () => {
  using folder = new Folder();
  folder.write("sparse.dat", "");
  await Deno.truncate(folder.file("sparse.dat"), 2.2e9);
  match((await folder.nearfar("inspect sparse.dat")).stderr, /limit of 2 GB/);
  await rejects(readCase(folder.file("sparse.dat")), /limit of 16 MB/);
  match((await folder.nearfar("convert a.csv -o b.csv --step 10 --step 30")).stderr, /--step is given twice/);
});

Deno.test("the commands read a file with no header", async () => {
  using folder = new Folder();
  folder.write("bare.dat", "1 0 0 0\n2 0 0 0\n3 0 0 0\n4 0 0 0\n");
  const layout = "--columns etheta_re,etheta_im,ephi_re,ephi_im --grid theta=10:20:10,phi=0:90:90,frequency_ghz=2";
  deepEqual((await folder.json(`inspect bare.dat ${layout}`)).frequencies_hz, [2e9]);
  match((await folder.nearfar(`convert bare.dat -o named.csv --port A ${layout}`)).stderr, /Leave out --port,/);
  await folder.json(`convert bare.dat -o named.csv ${layout}`);
  match(folder.read("named.csv"), /\n10,90,2\.0+e\+0,/);
  const { factor_db, error } = await folder.json(`compare bare.dat named.csv --relative ${layout}`);
  ok(Math.abs(factor_db) < 1e-9 && error.total < 1e-9);
});

Deno.test("no input is converted to one with fewer readings, unless a warning says so", async () => {
  using folder = new Folder();
  const names = fc.constantFrom(
    "etheta",
    "ephi",
    "co",
    "cx",
    "rEL3X",
    "rEL3Y",
    "rhcp",
    "lhcp",
    "Ex",
    "Ey",
    "Er",
    "Hphi",
    "S21",
    "V1",
  );
  const grids = fc.tuple(
    fc.constantFrom([30, 60], [0, 90, 180], [-30, 0, 30], [40]),
    fc.constantFrom([0, 120, 240], [0, 120, 240, 360], [0, 180], [20]),
  );
  const components = fc.oneof(fc.constant(["etheta", "ephi"]), fc.uniqueArray(names, { minLength: 1, maxLength: 3 }));
  const tables = fc.tuple(
    grids,
    components,
    fc.constantFrom("port", "gap", "frequency_ghz", "time_s"),
    fc.constantFrom([1], [1, 1], [1, 2]),
  )
    .map(([[thetas, phis], components, extra, passes]) => {
      const rows = passes.flatMap((pass) => thetas.flatMap((theta) => phis.map((phi) => [theta, phi, pass])))
        .map((place, row) =>
          [...place, ...components.flatMap((_, i) => [Math.sin(row + i), Math.cos(row * i)])].join()
        );
      const header = ["theta_deg,phi_deg", extra, ...components.map((name) => `re(${name}),im(${name})`)].join();
      return { bytes: encoded(header, rows), readings: rows.length * components.length };
    });
  const others = fc.constantFrom(...Object.entries(SAMPLES)).map(([name, bytes]) => ({
    bytes,
    readings: 15 * (/efe|grd, plane/.test(name) ? 3 : 2),
  }));
  let kept = 0;
  const property = fc.asyncProperty(
    fc.oneof(tables, tables, others),
    fc.constantFrom("csv", "cut", "ffe", "ffs", "ffd"),
    async ({ bytes, readings }, extension) => {
      const warnings = [], output = folder.file(`out.${extension}`);
      folder.write("in", bytes);
      try {
        await convertField(folder.file("in"), output, { onWarning: (text) => warnings.push(text) });
      } catch (error) {
        return ok(error instanceof InputError, error.stack);
      }
      const fields = await readFields(output).catch((error) =>
        /no columns of readings/.test(error.message) ? [] : Promise.reject(error)
      );
      const written = fields.reduce((sum, { values }) => sum + values.length / 2, 0);
      if (written >= readings) kept++;
      else match(warnings.join(), /not used|left out|written as their mean/);
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 300 });
  ok(kept > 50);
});
