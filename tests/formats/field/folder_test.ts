import assert from "node:assert/strict";
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { traced } from "../../../lib/common/provenance.ts";
import { readFields } from "../../../lib/formats/field/read.ts";
import { sphericalPoints } from "../../../lib/pattern/field.ts";
import { Folder } from "../../support/cli.ts";
import { dipoleField } from "../../support/dipoles.ts";
import { SOURCE } from "./samples.ts";
import { close } from "./support.ts";

const BAND = [2.9e9, 3e9, 3.1e9], NAMES = "t{theta_deg}_p{phi_deg}_{pol}.s2p";
const steps = (from, to, step) => Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);
const padded = (angle) => String(angle).padStart(3, "0");
const fieldAt = (theta, phi, frequency) =>
  dipoleField(SOURCE, frequency, sphericalPoints(Float64Array.of(theta, phi), 2)).values;

/** A two-port whose S11 is 0.3 + 0.4j, and whose S12 was not measured. */
const twoPort = (s21, band = BAND, ohms = 50) =>
  [`# GHz S RI R ${ohms}`, ...band.map((f) => `${f / 1e9} 0.3 0.4 ${s21(f).join(" ")} 0 0 0.1 0`), ""].join("\n");

function sphere() {
  const folder = new Folder();
  for (const theta of steps(0, 180, 30)) {
    for (const phi of steps(0, 315, 45)) {
      for (const pol of [0, 90]) {
        const s21 = (f) => fieldAt(theta, phi, f).subarray(pol / 45, pol / 45 + 2);
        folder.write(`t${padded(theta)}_p${padded(phi)}_${pol}.s2p`, twoPort(s21));
      }
    }
  }
  return folder;
}

function folderOf(names, text = (i) => twoPort(() => [1 + i, 0])) {
  const folder = new Folder();
  for (const [i, name] of names.entries()) {
    mkdirSync(dirname(folder.file(name)), { recursive: true });
    folder.write(name, text(i));
  }
  return folder;
}

async function read(folder, options) {
  const warnings = [];
  const fields = await readFields(folder.path, { ...options, onWarning: (text) => warnings.push(text) });
  return { fields, warnings: warnings.join("\n") };
}

Deno.test("a folder gives its source's field, the antenna's reflection, and a record of every file", async () => {
  using folder = sphere();
  const { fields, warnings, inputs } = await traced({}, async (record) => ({
    ...await read(folder, { names: NAMES, radius: 2 }),
    ...record(),
  }));

  assert.deepEqual([fields.map(({ frequency }) => frequency), warnings, inputs.length], [BAND, "", 112]);
  assert.deepEqual([...fields[0].angles.subarray(14, 18)], [0, 315, 30, 0]);
  for (const field of fields) {
    close(field.values, dipoleField(SOURCE, field.frequency, field).values);
    close([field.reflection], [0.5]);
  }
});

Deno.test("a missing and a stray file are named", async () => {
  using folder = sphere();
  const gone = ["t060_p090_0.s2p", "t060_p090_90.s2p", "t090_p045_90.s2p"];
  for (const name of gone) Deno.removeSync(folder.file(name));
  for (const name of ["notes.txt", "t030_p000_0 (1).s2p"]) folder.write(name, "");

  const { fields, warnings } = await read(folder, { names: NAMES });
  for (const name of [...gone, "notes.txt", "t030_p000_0 (1).s2p"]) assert.ok(warnings.includes(`"${name}"`), name);
  assert.match(warnings, /other polarisation is left out/);
  assert.equal(fields[0].angles.length / 2, 54);
});

Deno.test("a hole is named as the other files are, a copy is no port, and a pole read once is no hole", async () => {
  const tenths = (angle) => `${angle < 0 ? "m" : ""}${Math.abs(angle).toFixed(1).replace(".", "p")}`;
  for (
    const [angles, spell, hole] of [[steps(-20, 20, 2.5), tenths, -5], [steps(0, 330, 30), padded, 0]]
  ) {
    using folder = folderOf(angles.filter((angle) => angle !== hole).map((angle) => `cut_${spell(angle)}deg.s2p`));
    const { warnings } = await read(folder, { names: "cut_{theta_deg}deg.s2p" });
    assert.ok(warnings.includes(`hole where "cut_${spell(hole)}deg.s2p" should`), warnings);
  }

  using ports = folderOf([...steps(0, 30, 10).map((angle) => `${angle}_A.s2p`), "10_A - Copy.s2p"]);
  assert.match((await read(ports, { names: "{theta_deg}_{port}.s2p" })).warnings, /Left out 1 file.*"10_A - Copy.s2p"/);

  const rings = [30, 60].flatMap((theta) => steps(0, 270, 90).map((phi) => `${theta}_${phi}.s2p`));
  using folder = folderOf(["0_0.s2p", ...rings]);
  assert.doesNotMatch((await read(folder, { names: "{theta_deg}_{phi_deg}.s2p" })).warnings, /hole/);
});

Deno.test("a file that is damaged, cut short, of another sweep or there twice is refused by its name", async () => {
  const whole = twoPort(() => [1, 0]), names = steps(0, 40, 10).map((angle) => `${angle}.s2p`);
  for (
    const [name, text, message] of [
      ["20.s2p", whole.replace("0.4", "0.4?"), /20.s2p, line 2: "0.4\?" is not a number/],
      ["20.s2p", "", /20.s2p: The file is empty/],
      ["0.s2p", twoPort(() => [1, 0], BAND.slice(0, 2)), /\b0.s2p: It has 2 frequencies from 2.9 GHz to 3 GHz/],
      ["0.s2p", twoPort(() => [1, 0], BAND.with(1, 3.01e9)), /\b0.s2p: It has 3.01 GHz as frequency 2/],
      ["20.s2p", twoPort(() => [1, 0], BAND, 75), /20.s2p: It has ports of 75 and 75 Ω/],
      ["020.s2p", whole, /"0?20.s2p", "0?20.s2p" are named for the same position/],
    ]
  ) {
    using folder = folderOf(names);
    folder.write(name, text);
    await assert.rejects(read(folder, { names: "{theta_deg}.s2p" }), message);
  }
});

Deno.test("options that are lacking, wrong or idle are refused", async () => {
  using folder = folderOf(["0.s2p", "10.s2p"]);
  const names = "{theta_deg}.s2p";
  for (
    const [options, message] of [
      [{}, /It holds "0.s2p", "10.s2p"[^]*option `names`/],
      [{ names: "cut{theta_deg}.s2p" }, /No file in the folder is named like/],
      [{ names: "{tetha}.s2p" }, /"tetha", which is no coordinate/],
      [{ names, parameter: "S12" }, /S12 is zero in every file/],
      [{ names, parameter: "S31" }, /0.s2p: The file has 2 ports, and so no S31/],
      [{ names, columns: ["re", "im"] }, /`columns` would have no effect/],
    ]
  ) await assert.rejects(read(folder, options), message);

  await assert.rejects(readFields(folder.file("0.s2p")), /readings of one position/);
  await assert.rejects(readFields(folder.file("0.s2p"), { names }), /`names` would have no effect/);
});

Deno.test("parameters are ports or components, and a name may hold a folder, a port and a counter", async () => {
  const threePort = () => "# GHz S RI\n3 0.1 0 0 0 0 0\n0 0 0.2 0 0 0\n31 0 32 0 0 0\n";
  using folder = folderOf(["A/2_10.s3p", "A/10_5.s3p", "B/1_10.s3p", "B/3_5.s3p"], threePort);
  const layout = { names: "{port}/*_{theta_deg}.s3p", grid: [{ name: "phi_deg", from: 90 }] };

  const { fields: ports } = await read(folder, { ...layout, parameter: "S31,S32" });
  assert.deepEqual(ports.map(({ port, values, reflection }) => [port, values[0], reflection]), [
    ["A, S31", 31, 0.1],
    ["A, S32", 32, 0.2],
    ["B, S31", 31, 0.1],
    ["B, S32", 32, 0.2],
  ]);

  const { fields: [both] } = await read(folder, { ...layout, parameter: "etheta=S32,ephi=S31" });
  assert.deepEqual([[...both.angles], [...both.values.subarray(0, 4)]], [[10, 90, 5, 90], [32, 0, 31, 0]]);
});
