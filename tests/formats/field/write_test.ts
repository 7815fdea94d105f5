import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import fc from "fast-check";
import { ETA, wavenumber } from "../../../lib/common/constants.ts";
import { convertField } from "../../../lib/formats/field/convert.ts";
import { describeField, parseField, readField, readFields, readPoints } from "../../../lib/formats/field/read.ts";
import { checkFieldFormat, encodeField, writeField, writePoints } from "../../../lib/formats/field/write.ts";
import { type Field, type Points, sphericalPoints } from "../../../lib/pattern/field.ts";
import { sphereGrid } from "../../../lib/pattern/grid.ts";
import { dipole, dipoleField, relativeDifference } from "../../support/dipoles.ts";
import { FREQUENCY, SAMPLES, SOURCE } from "./samples.ts";

const EXTENSIONS = ["csv", "cut", "sph", "ffe", "ffs", "ffd"];
const encode = async (name: string, field: Field | Field[]) => Buffer.concat([...await encodeField(name, field)]);
const errorOf = (field: Field, source = SOURCE) =>
  relativeDifference(field.values, dipoleField(source, field.frequency!, field).values);
const number = (least: number, most: number) =>
  fc.integer({ min: 0, max: 1e6 }).map((i) => least + (most - least) * i / 1e6);
const vector = (least: number, most: number) => fc.tuple(number(least, most), number(least, most), number(least, most));

async function inFolder(test: (path: (name: string) => string) => Promise<void>): Promise<void> {
  const folder = await Deno.makeTempDir();
  await test((name) => join(folder, name)).finally(() => Deno.remove(folder, { recursive: true }));
}

for (const extension of EXTENSIONS) {
  Deno.test(`.${extension} gives back any dipole's far field at each frequency`, () => {
    const sources = fc.tuple(
      fc.constantFrom("electric", "magnetic"),
      vector(-0.02, 0.02),
      vector(0.1, 1),
      number(-9, 3),
    )
      .map(([kind, position, direction, level]) => [dipole(kind, position, direction, [10 ** level, -(10 ** level)])]);
    const property = fc.asyncProperty(
      sources,
      fc.constantFrom(10, 12, 15),
      number(1e8, 1e9),
      async (source, step, low) => {
        const fields = [low, 2 * low].map((frequency) => dipoleField(source, frequency, sphereGrid([step, 15])));
        const field = parseField(await encode(`a.${extension}`, fields), "renamed.txt", { frequency: 2 * low });
        ok(Math.abs(field.frequency! / (2 * low) - 1) < 1e-9);
        ok(errorOf(field, source) < (extension === "sph" ? 1e-5 : 1e-8));
      },
    );
    return fc.assert(property, { seed: 5, numRuns: extension === "sph" ? 3 : 10 });
  });
}

Deno.test("CSV gives back any points and readings", () => {
  const readings = fc.array(fc.tuple(vector(-5, 5), vector(0.1, 1), vector(0.1, 1)), { minLength: 1, maxLength: 20 });
  const property = fc.asyncProperty(readings, async (rows) => {
    const [places, polarisations, boresights] = [0, 1, 2].map((k) =>
      new Float64Array(rows.flatMap((row) => row[k].map((x) => k ? x / Math.hypot(...row[k]) : x)))
    );
    const points: Points = {
      zone: "near",
      positions: places,
      positionOf: Uint32Array.from(rows.keys()),
      polarisations,
      boresights,
    };
    const field = parseField(await encode("a.csv", dipoleField(SOURCE, FREQUENCY, points)), "a.csv");
    ok(errorOf(field) < 1e-7 && relativeDifference(field.boresights!, boresights) < 1e-10);
  });
  return fc.assert(property, { seed: 5, numRuns: 30 });
});

Deno.test("a right-hand circular source stays right-handed from format to format", () =>
  inFolder(async (path) => {
    const turnstile = [dipole("electric", [0, 0, 0], [1, 0, 0]), dipole("electric", [0, 0, 0], [0, 1, 0], [0, -1])];
    let file = path("start.csv");
    await writeField(file, dipoleField(turnstile, FREQUENCY, sphereGrid(30)));
    for (const extension of ["cut", "ffe", "ffs", "ffd", "sph", "csv"]) {
      await convertField(file, file = path(`next.${extension}`), extension === "csv" ? { points: sphereGrid(30) } : {});
      // On the axis at φ = 0, E_φ lags E_θ by a quarter of a period.
      const [thetaRe, thetaIm, phiRe, phiIm] = (await readField(file)).values;
      ok(relativeDifference([phiRe, phiIm], [thetaIm, -thetaRe]) < 1e-8, extension);
    }
  }));

Deno.test("each format is normalised and ordered as its program expects", async () => {
  const field = dipoleField([dipole("electric", [0, 0, 0], [0, 0, 1])], FREQUENCY, sphereGrid(30));
  const volts = wavenumber(FREQUENCY) * ETA / (4 * Math.PI), watts = 8 * Math.PI / 3 * volts ** 2 / (2 * ETA);
  const rows = async (extension: string, width: number) =>
    (await encode(`a.${extension}`, field)).toString().split("\n").map((line) =>
      line.trim().split(/\s+/).map(parseFloat)
    )
      .filter((row) => row.length === width && !row.some(Number.isNaN));
  const near = (found: number[], expected: number[]) => ok(relativeDifference(found, expected) < 1e-6, `${found}`);
  near((await rows("cut", 4))[3], [0, volts / Math.sqrt(2 * ETA), 0, 0]);
  near((await rows("ffd", 4))[3 * 13], [0, volts, 0, 0]);
  near((await rows("ffs", 6))[12 * 7 + 3], [360, 90, 0, volts, 0, 0]);
  near((await rows("ffs", 1)).flat().slice(2, 5), [watts, watts, watts]);
  near((await rows("ffe", 9))[3].slice(8), [10 * Math.log10(1.5)]);
  near((await rows("sph", 2))[0], [0, watts / (8 * Math.PI)]);
});

Deno.test("convert keeps signed cuts, sectors and one polarisation", () =>
  inFolder(async (path) => {
    await Deno.writeFile(path("signed"), SAMPLES["cut, circular"]);
    for (const extension of ["csv", "cut", "ffe", "ffd"]) {
      await convertField(path("signed"), path(`a.${extension}`), { frequency: FREQUENCY });
      ok(errorOf(await readField(path(`a.${extension}`))) < 1e-7, extension);
    }
    equal((await describeField(path("a.csv"))).points, 15);
    await rejects(convertField(path("signed"), path("a.ffs")), /even steps/);

    const sector = sphericalPoints(new Float64Array([40, 350, 40, 0, 40, 10, 50, 350, 50, 0, 50, 10]));
    await writeField(path("sector.ffd"), dipoleField(SOURCE, FREQUENCY, sector));
    deepEqual((await readField(path("sector.ffd"))).angles, sector.angles);

    await Deno.writeTextFile(path("one.csv"), "theta_deg,phi_deg,ephi_re,ephi_im\n0,30,1,2\n180,40,3,4\n20,50,5,6\n");
    await convertField(path("one.csv"), path("again.csv"));
    match(
      await Deno.readTextFile(path("again.csv")),
      /^theta_deg,phi_deg,ephi_re,ephi_im\n0,30,1.*\n180,40,3.*\n20,50,5/,
    );
  }));

Deno.test("convert puts a near field on a new grid of its own sphere, and never relabels a distance", () =>
  inFolder(async (path) => {
    await writeField(path("near.csv"), dipoleField(SOURCE, FREQUENCY, sphereGrid(10, 0.3)));
    await convertField(path("near.csv"), path("finer.csv"), { points: sphereGrid(12) });
    const finer = await readField(path("finer.csv"));
    ok(finer.zone === "near" && errorOf(finer) < 1e-6);
    await rejects(convertField(path("near.csv"), path("a.ffe"), { points: sphereGrid(12) }), /far fields only/);
    await writeField(path("far.ffe"), dipoleField(SOURCE, FREQUENCY, sphereGrid(30)));
    for (const name of ["near.csv", "far.ffe"]) {
      await rejects(convertField(path(name), path("a.csv"), { points: sphereGrid(30, 2) }), /another distance/);
    }
  }));

Deno.test("convert keeps every frequency unless one is chosen, and the seam as it was", () =>
  inFolder(async (path) => {
    await writeField(path("band.ffs"), [1e9, 2e9].map((frequency) => dipoleField(SOURCE, frequency, sphereGrid(45))));
    await convertField(path("band.ffs"), path("band.ffd"));
    deepEqual((await readFields(path("band.ffd"))).map((field) => field.angles!.length / 2), [5 * 9, 5 * 9]);
    await convertField(path("band.ffd"), path("one.csv"), { frequency: 2e9, thetaMax: 90 });
    const { points, frequencies } = await describeField(path("one.csv"));
    deepEqual([points, frequencies], [3 * 9, [2e9]]);
  }));

Deno.test("points come back from their own file, and from a file of readings", () =>
  inFolder(async (path) => {
    const points = sphereGrid(45, 0.7);
    await writePoints(path("points.csv"), points);
    await writeField(path("near.cut"), dipoleField(SOURCE, FREQUENCY, points));
    ok(relativeDifference((await readPoints(path("points.csv"))).positions, points.positions) < 1e-12);
    ok(errorOf(await readField(path("near.cut"))) < 1e-8);
  }));

Deno.test("what a format cannot hold is refused early", () => {
  throws(() => checkFieldFormat("a.xlsx"), /\.csv, \.cut/);
  throws(() => checkFieldFormat("a.ffe", sphereGrid(45, 2)), /far fields only/);
  throws(() => checkFieldFormat("a.cut", sphericalPoints(new Float64Array([10, 0, 20, 30, 45, 7]))), /grid of θ and φ/);
});
