import assert from "node:assert/strict";
import { InputError } from "../../../lib/common/errors.ts";
import { writeAtomically } from "../../../lib/common/files.ts";
import { traced } from "../../../lib/common/provenance.ts";
import { heldArray, textEntries, textsOf } from "../../../lib/formats/arrays/array.ts";
import { arrayFormatOf } from "../../../lib/formats/arrays/kind.ts";
import { withArrays } from "../../../lib/formats/arrays/read.ts";
import { encodeArrays } from "../../../lib/formats/arrays/write.ts";
import { convertField } from "../../../lib/formats/field/convert.ts";
import { readField, readFields } from "../../../lib/formats/field/read.ts";
import { writeField } from "../../../lib/formats/field/write.ts";
import { sphereGrid } from "../../../lib/pattern/grid.ts";
import { analyseBand } from "../../../lib/analysis/band.ts";
import { writeFigures } from "../../../lib/analysis/figure_arrays.ts";
import { writeRadiated } from "../../../lib/analysis/write.ts";
import { Folder } from "../../support/cli.ts";
import { dipoleField } from "../../support/dipoles.ts";
import { FREQUENCY, matFile, matScan, SOURCE } from "./samples.ts";
import { close } from "./support.ts";

const EXTENSIONS = ["npz", "mat", "h5"];

const real = (name, values, shape = [values.length]) => heldArray(name, shape, { re: Float64Array.from(values) });

/** Entry k, in order, is k + 1 − j. */
function counting(name, shape) {
  const re = new Float64Array(shape.reduce((a, b) => a * b)).map((_, k) => k + 1);
  return heldArray(name, shape, { re, im: re.map(() => -1) });
}

async function fieldsOf(arrays, options) {
  using folder = new Folder();
  await writeAtomically(folder.file("x.npz"), await encodeArrays("x.npz", arrays));
  return await readFields(folder.file("x.npz"), options);
}

/** Each array of a file, with its shape and entries. */
function contentsOf(path) {
  const bytes = Deno.readFileSync(path), entry = ({ name, shape, load }) => [name, { shape, ...load() }];
  return withArrays(bytes, arrayFormatOf(bytes), path, (arrays) => Object.fromEntries(arrays.map(entry)));
}

const thetaParts = ({ values }) => [...values].filter((_, at) => at % 4 === 0);
const THETAS = real("theta", [10, 20, 30]), PHIS = real("phi_deg", [0, 90]);

Deno.test("axes are found by their names and lengths, in any order", async () => {
  const polarisations = heldArray("pol", [2], textEntries(["theta", "phi"]));
  const band = real("freqs_GHz", [1, 2, 3, 4]),
    s11 = heldArray("S11", [4], { re: band.load().re, im: new Float64Array(4) });
  const fields = await fieldsOf([counting("data", [2, 4, 3]), THETAS, band, polarisations, s11, real("phi", [0])]);
  assert.deepEqual(fields.map(({ frequency, reflection }) => frequency / reflection), [1e9, 1e9, 1e9, 1e9]);
  assert.deepEqual([...fields[1].values], [4, -1, 16, -1, 5, -1, 17, -1, 6, -1, 18, -1]);
});

Deno.test("where names do not tell, the message lists the arrays, and the option settles it", async () => {
  const arrays = [real("a", [10, 20, 30]), real("b", [0, 90]), real("c", [3]), counting("d", [3, 2, 2])];
  await assert.rejects(fieldsOf(arrays), /a: 3, real[^]*d: 3 × 2 × 2, complex[^]*option `arrays`/);

  const told = "a=theta_deg,b=phi_deg,c=frequency_ghz,d=etheta+ephi";
  await assert.rejects(fieldsOf(arrays, { arrays: told }), /one dimension of 2/);
  const [field] = await fieldsOf(arrays, { arrays: `${told}@3` });
  assert.deepEqual([field.frequency, thetaParts(field), field.values[2]], [3e9, [1, 3, 5, 7, 9, 11], 2]);

  await assert.rejects(fieldsOf(arrays, { arrays: "aa=theta_deg" }), /No array is named "aa"/);
  await assert.rejects(fieldsOf(arrays, { arrays: "d=theta_deg" }), /"d" cannot be "theta_deg"/);
});

Deno.test("a component that MATLAB has made real is still a component", async () => {
  const arrays = [THETAS, PHIS, counting("etheta", [3, 2]), real("ephi", [7, 0, 0, 0, 0, 0], [3, 2])];
  const [{ values }] = await fieldsOf(arrays, { onWarning: assert.fail });
  assert.deepEqual([...values.subarray(0, 4)], [1, -1, 7, 0]);
});

Deno.test("a group may name what its arrays are parts of, and a parameter is chosen among several", async () => {
  const parts = (group, re) => [real(`${group}/real`, [re, re, re]), real(`${group}/imag`, [0, 0, 0])];
  const arrays = [THETAS, ...parts("S11", 1), ...parts("S21", 2), ...parts("S12", 3)];
  assert.equal((await fieldsOf(arrays))[0].values[0], 2);
  assert.equal((await fieldsOf(arrays, { parameter: "S12" }))[0].values[0], 3);
  await assert.rejects(fieldsOf(arrays, { parameter: "S31" }), /No array is named S31/);
});

Deno.test("axes of one length are never guessed", async () => {
  const square = [THETAS, real("phi", [0, 45, 90]), counting("etheta", [3, 3]), counting("ephi", [3, 3])];
  await assert.rejects(fieldsOf(square), /not clear which "theta" runs along[^]*theta=theta@1/);
  const [{ angles }] = await fieldsOf(square, { arrays: "theta=theta_deg@2,phi=phi_deg@1" });
  assert.deepEqual([...angles.subarray(0, 4)], [10, 0, 20, 0]);

  await assert.rejects(fieldsOf([THETAS, PHIS, counting("etheta", [4, 2])]), /"theta", which is 3, does not fit/);
  await assert.rejects(fieldsOf([THETAS, PHIS, counting("etheta", [3, 2, 5])]), /along dimension 3 of "etheta"/);
  await assert.rejects(fieldsOf([THETAS, PHIS, real("f", [3]), counting("etheta", [3, 2])]), /too low for Hz/);
});

Deno.test("a grid gives an axis that has no array, and columns name those of a matrix", async () => {
  const grid = [{ name: "phi_deg", from: 0, to: 90, step: 90 }];
  const [gridded] = await fieldsOf([THETAS, counting("etheta", [2, 3]), counting("ephi", [2, 3])], { grid });
  assert.deepEqual([...gridded.angles.subarray(4, 8)], [30, 0, 10, 90]);

  const columns = ["theta_deg", "phi_deg", "etheta_re", "etheta_im", "ephi_re", "ephi_im"];
  const [listed] = await fieldsOf([real("m", [10, 0, 1, 2, 3, 4, 20, 0, 5, 6, 7, 8], [2, 6])], { columns });
  assert.deepEqual([...listed.values], [1, 2, 3, 4, 5, 6, 7, 8]);
});

Deno.test("the thesis's laboratory's files give their source's field", async () => {
  using folder = new Folder();
  const read = (bytes) => (folder.write("x.mat", bytes), readField(folder.file("x.mat")));
  for (const compressed of [false, true]) {
    const field = await read(matScan(compressed));
    assert.equal(field.angles.length / 2, 15);
    close(field.values, dipoleField(SOURCE, FREQUENCY, field).values, 1e-6);
  }

  const huge = matFile({ dataMeas: [[1, 2, 3, 4]] }, false);
  await assert.rejects(read(huge), /no variable dataCoords/);
  new DataView(huge.buffer).setInt32(128 + 32, 2e9, true);
  await assert.rejects(read(huge), /past the limit/);
});

const bandAt = (points, ports = ["H", "V, θ"]) =>
  [2e9, 3e9].flatMap((frequency, f) =>
    ports.map((port, p) => {
      const field = dipoleField(SOURCE, frequency, points(f));
      return { ...field, values: field.values.map((value) => (p + 1) * value), frequency, port };
    })
  );

const WRITTEN = {
  "a grid with as many θ as frequencies": bandAt(() => sphereGrid([180, 90], 0.5)),
  "a sphere for each frequency": bandAt((f) => sphereGrid(45, 1 + f), [undefined]),
  "a grid for each frequency": bandAt((f) => sphereGrid(45 * (1 + f), 1)),
  "places with times": bandAt(() => ({ ...sphereGrid(90, 1), angles: undefined })).map((field) => ({
    ...field,
    times: Float64Array.from(field.positionOf),
  })),
};

for (const [name, fields] of Object.entries(WRITTEN)) {
  Deno.test(`${name}: what is written is read back`, async () => {
    using folder = new Folder();
    for (const extension of EXTENSIONS) {
      const path = folder.file(`x.${extension}`);
      await traced({}, () => writeField(path, fields));
      const back = await readFields(path, { onWarning: assert.fail });

      const labels = ({ frequency, port, times }) => [frequency, port, times];
      assert.deepEqual(back.map(labels), fields.map(labels));
      for (const key of ["values", "positions"]) back.forEach((field, i) => close(field[key], fields[i][key], 1e-12));
    }
  });
}

Deno.test("a written file has its record, and keeps levels as levels and a port that has none", async () => {
  using folder = new Folder();
  folder.write(
    "levels.csv",
    "theta_deg,phi_deg,etheta_db,ephi_db,port\n10,0,-6,-20,A\n20,0,-7,-21,A\n10,0,nan,nan,B\n",
  );
  for (const extension of EXTENSIONS) {
    const path = folder.file(`x.${extension}`);
    await traced({ command: "convert" }, () => convertField(folder.file("levels.csv"), path));
    const { etheta, etheta_db, provenance } = await contentsOf(path);
    assert.deepEqual([etheta, etheta_db.shape, etheta_db.re[3]], [undefined, [1, 2, 2, 1], NaN]);
    assert.match(JSON.parse(textsOf(provenance)[0]).inputs[0].sha256, /^[\da-f]{64}$/);

    const [field] = await readFields(path);
    assert.deepEqual([new Set(field.phaseGroups).size, field.missing], [4, [{ port: "B" }]]);
    await assert.rejects(writeField(folder.file("x.cut"), field), /phase/);
  }
});

Deno.test("a field whose phase was not found has groups, beside one whose phase was, or is refused", async () => {
  using folder = new Folder();
  const radiators = [[2e9, "unknown"], [3e9, "retrieved"]].map(([frequency, phase]) => ({
    frequency,
    phase,
    radius: 0.1,
    fieldAt: (points) => Promise.resolve(dipoleField(SOURCE, frequency, points)),
  }));
  const write = (extension) => writeRadiated(folder.file(`x.${extension}`), radiators, sphereGrid(45));

  for (const extension of ["csv", "npz"]) {
    await write(extension);
    const fields = await readFields(folder.file(`x.${extension}`));
    assert.deepEqual(fields.map(({ phaseGroups }) => new Set(phaseGroups ?? [0]).size), [40, 1]);
  }
  for (const extension of ["ffe", "sph"]) await assert.rejects(write(extension), /lack their phase/);
});

Deno.test("a band's figures are arrays of frequency × port", async () => {
  using folder = new Folder();
  const band = await analyseBand(bandAt(() => sphereGrid(15)).toReversed());
  await writeFigures(folder.file("x.mat"), band);
  const { frequency_hz, port, directivity_dbi, phase_centre_m, json } = await contentsOf(folder.file("x.mat"));

  assert.deepEqual([[...frequency_hz.re], textsOf(port), phase_centre_m.shape], [[2e9, 3e9], ["V, θ", "H"], [2, 2, 3]]);
  assert.deepEqual([...directivity_dbi.re], [2, 3, 0, 1].map((i) => band.results[i].figures.directivityDbi.value));
  assert.equal(JSON.parse(textsOf(json)[0]).results.length, 4);
});

Deno.test("a file that is cut off is refused, and a changed byte gives no other kind of error", async () => {
  using folder = new Folder();
  for (const extension of EXTENSIONS) {
    const path = folder.file(`x.${extension}`);
    await writeField(path, bandAt(() => sphereGrid(90)));
    const whole = Deno.readFileSync(path), [clean] = await readFields(path);

    for (let at = 9; at < whole.length - 8; at += Math.ceil(whole.length / 40)) {
      Deno.writeFileSync(path, whole.subarray(0, at));
      await assert.rejects(readFields(path), InputError, `${extension} cut at ${at}`);

      Deno.writeFileSync(path, whole.with(at, whole[at] ^ 0x55));
      const [found] = await readFields(path).catch((error) => (assert.ok(error instanceof InputError, error), []));
      // Only a zip archive has checksums.
      if (found && extension === "npz") assert.deepEqual(found.values, clean.values);
    }
  }
});
