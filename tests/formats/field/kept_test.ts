// What a file says of power, names, times and its frame is used and kept, or the command is refused.
import { deepEqual, doesNotMatch, equal, match, ok, rejects, throws } from "node:assert/strict";
import { ETA, wavenumber } from "../../../lib/common/constants.ts";
import { portsByFrequency } from "../../../lib/reading/scan.ts";
import { convertField, readFields, readPoints, sphereGrid, writeField } from "../../../mod.ts";
import { Folder } from "../../support/cli.ts";
import { dipole, dipoleField } from "../../support/dipoles.ts";
import { close, readText } from "./support.ts";

const FREQUENCY = 3e9, UPRIGHT = [dipole("electric", [0, 0, 0], [0, 0, 1])];
const FAR = dipoleField(UPRIGHT, FREQUENCY, sphereGrid(30));
const WATTS = ETA * wavenumber(FREQUENCY) ** 2 / (12 * Math.PI);

const rowsOf = ({ angles, values }) =>
  Array.from(
    { length: angles.length / 2 },
    (_, i) => [...angles.subarray(2 * i, 2 * i + 2), ...values.subarray(4 * i, 4 * i + 4)],
  );

function ffe(rows, keys = [], level?, watts?) {
  const names = [
    "Theta",
    "Phi",
    "Re(Etheta)",
    "Im(Etheta)",
    "Re(Ephi)",
    "Im(Ephi)",
    ...level ? [`${level}(Total)`] : [],
  ];
  const decibels = (row) => 10 * Math.log10(1e-30 + 2 * Math.PI * Math.hypot(...row.slice(2)) ** 2 / ETA / watts);
  const lines = rows.map((row) => [...row, ...level ? [decibels(row)] : []].join(" "));
  return ["##File Type: Far field", `#Frequency: ${FREQUENCY}`, ...keys, `#"${names.join('" "')}"`, ...lines, ""].join(
    "\n",
  );
}

function ffs(field, powers, frame = ["0 0 0", "0 0 1", "1 0 0"]) {
  const rows = rowsOf(field).map(([theta, phi, ...parts]) => [phi, theta, ...parts].join(" "));
  return ["// CST Farfield Source File", 3, "Farfield", 1, ...frame, ...powers, FREQUENCY, "12 7", ...rows, ""].join(
    "\n",
  );
}

/** Converts a file to each extension in turn, and gives the last text. */
async function through(text, extensions, options = {}) {
  using folder = new Folder();
  folder.write("0", text);
  let name = "0";
  for (const extension of extensions) {
    await convertField(folder.file(name), folder.file(name += `.${extension}`), options);
  }
  return folder.read(name);
}

const powersOf = (text) => /Stimulated.*\n(.*)\n(.*)\n(.*)/.exec(text).slice(1).map(Number);
const peakOf = (text) =>
  Math.max(...text.split("\n").filter((line) => /^ /.test(line)).map((line) => +line.slice(-18)));

Deno.test("CST's three powers survive .ffs and .ffe, on any grid", async () => {
  const powers = [WATTS, 1.25 * WATTS, 2 * WATTS];
  close(powersOf(await through(ffs(FAR, powers), ["ffs"])), powers);
  close(powersOf(await through(ffs(FAR, powers), ["ffe", "ffs"], { points: sphereGrid(45) })), powers);
  deepEqual(powersOf(await through(ffs(FAR, [1, -0.8, -0.5]), ["ffs"])), [1, -0.8, -0.5]);
  close([peakOf(await through(ffs(FAR, [1, -0.8, -0.5]), ["ffe"]))], [10 * Math.log10(1.5)], 1e-6);
});

Deno.test("Feko's directivity and gains keep their names and levels, and none is made up", async () => {
  const sector = rowsOf(FAR).filter(([theta, phi]) => theta >= 60 && theta <= 120 && phi <= 90);
  for (const [level, loss] of [["Directivity", 1], ["Gain", 2], ["Realized Gain", 3]] as const) {
    const text = await through(ffe(sector, [], level, loss * WATTS), ["ffe"]);
    match(text, new RegExp(`Result Type: ${level}\n`));
    ok(Math.abs(peakOf(text) - 10 * Math.log10(1.5 / loss)) < 1e-6);
  }
  close(powersOf(await through(ffe(rowsOf(FAR), [], "Gain", 2 * WATTS), ["ffs"])), [WATTS, 2 * WATTS, 2 * WATTS], 1e-6);
  doesNotMatch(await through(ffe(sector), ["ffe"]), /Gain|Directivity/);
  close([peakOf(await through(ffe(rowsOf(FAR)), ["ffe"], { thetaMax: 90 }))], [10 * Math.log10(1.5)], 1e-6);
  await rejects(through(ffe(sector), ["sph"]), /part of the sphere/);
});

Deno.test("a file's own origin and axes are applied", () => {
  // The frame's x is the global y, and its z the global x.
  const keys = ["#Origin: (0.1, -0.2, 0.05)", "#U-Vector: (0, 2, 0)", "#V-Vector: (0, 1, 1)"];
  const own = [dipole("electric", [0, 0, 0], [1, 0, 2])], global = [dipole("electric", [0.1, -0.2, 0.05], [2, 1, 0])];
  const far = dipoleField(own, FREQUENCY, sphereGrid(30)), near = dipoleField(own, FREQUENCY, sphereGrid(30, 0.5));
  const efe = [
    "##File Type: Electric near field",
    `#Frequency: ${FREQUENCY}`,
    ...keys,
    '#"Radius" "Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)" "Re(Er)" "Im(Er)"',
    ...rowsOf(near).map((row) => [0.5, ...row, 0, 0].join(" ")),
  ];
  const files = [
    ffe(rowsOf(far), keys),
    ffe(rowsOf(far).filter(([theta]) => theta <= 60), keys),
    ffs(far, [1, 1, 1], ["0.1 -0.2 0.05", "1 0 0", "0 1 0"]),
    efe,
  ];
  for (const field of files.map((text) => readText(text))) {
    close(field.values, dipoleField(global, FREQUENCY, field).values, 1e-7);
  }
  throws(() => readText(ffe(rowsOf(far), ["#U-Vector: (0, 1, 0)"])), /do not make a frame/);
});

Deno.test("spherical waves with rotation angles are refused", async () => {
  const waves = await through(ffe(rowsOf(FAR)), ["sph"]);
  throws(() => readText(waves.replace("(0.00000,", "(30.0000,")), /line 4.*rotation angles/);
  equal(readText(waves.replace("(0.00000,", "(0.0E+01,")).frequency, FREQUENCY);
});

Deno.test("ports keep their names in every format that has a title or a comment", async () => {
  using folder = new Folder();
  const names = ['roof, "left"\nfront', "Frequency = 1 GHz"];
  await writeField(folder.file("two.csv"), names.map((port) => ({ ...FAR, port })));
  const labelsIn = async (input, output, options = {}) => {
    await convertField(folder.file(input), folder.file(output), options);
    return (await readFields(folder.file(output))).map(({ port, frequency }) => [port, frequency]);
  };

  const labels = names.map((port) => [port, FREQUENCY]);
  for (const extension of ["csv", "cut", "ffe", "sph"]) deepEqual(await labelsIn("two.csv", `a.${extension}`), labels);
  deepEqual(await labelsIn("a.sph", "b.sph"), labels);
  deepEqual(await labelsIn("a.sph", "b.csv", { points: sphereGrid(90) }), labels);
  deepEqual(await labelsIn("two.csv", "one.csv", { port: 'roof, "left" front' }), [labels[0]]);
  deepEqual(await labelsIn("one.csv", "one.ffs"), [labels[0]]);
  await rejects(labelsIn("one.csv", "one.ffd"), /no place for the name/);
  deepEqual(await labelsIn("one.csv", "one.ffd", { port: names[0] }), [[undefined, FREQUENCY]]);
});

Deno.test("times and sets with no readings stay in a table, and are not lost to another format", async () => {
  const header = "theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im";
  const timed = [`${header},time_s`, ...rowsOf(FAR).map((row, i) => `${row},${i}`), ""].join("\n");
  equal(readText(await through(timed, ["csv"])).times.at(-1), 83);
  await rejects(through(timed, ["cut"]), /no place for the times/);
  close(readText(await through(timed, ["ffd"], { dropTimes: true })).values, FAR.values);

  const dead = [`${header},port`, ...rowsOf(FAR).map((row) => `${row},A`), "0,0,,,,,B", ""].join("\n");
  deepEqual(readText(await through(dead, ["csv"])).missing, [{ port: "B" }]);
  await rejects(through(dead, ["cut"]), /"B", which has no readings/);
});

Deno.test("sets that nothing tells apart are all converted to a table, and give their points if they share them", async () => {
  using folder = new Folder();
  folder.write("sets.cut", [1, 2].map((re) => `\n0 1 1 0 1 1 2\n${re} 0 0 0\n`).join(""));
  await convertField(folder.file("sets.cut"), folder.file("sets.csv"));
  deepEqual((await readFields(folder.file("sets.csv"))).map(({ port }) => port), ["set 1", "set 2"]);
  equal((await readPoints(folder.file("sets.cut"), { frequency: 1e9 })).positions.length, 3);
  await rejects(convertField(folder.file("sets.cut"), folder.file("sets.ffd")), /option `set`/);
  const fields = await readFields(folder.file("sets.cut"));
  throws(() => portsByFrequency(fields, "sets.cut"), /2 sets/);
});

Deno.test("a near field with no radius is not taken for a far one, nor a length with no unit for metres", async () => {
  const header = "theta,phi,re(NearETheta),im(NearETheta),re(NearEPhi),im(NearEPhi)";
  const table = [header, ...rowsOf(FAR).map(String), ""].join("\n");
  const radial = "theta,phi,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im\n90,0,1,0,0,0,1,0\n";
  for (const text of [table, radial, "\n0 1 1 0 1 1 3\n1 0 0 0 1 0\n"]) {
    throws(() => portsByFrequency([readText(text)], "file"), /near field, and gives no scan radius/);
    equal(portsByFrequency([readText(text, { radius: 2 })], "file")[0][0].zone, "near");
  }
  for (const extension of ["ffe", "sph"]) await rejects(through(table, [extension]), /no scan radius/);
  await rejects(through(table, ["ffd"], { points: sphereGrid(45) }), /no scan radius/);

  throws(() => readText("x,y,z,ex_re,ex_im\n10,0,50,1,0"), /line 1.*"x" has no unit/);
  throws(() => readText("theta,phi,r,etheta_re,etheta_im\n10,0,450,1,0"), /"r" has no unit/);
});

Deno.test("a time factor counts as stated by the user, a table's title or a solver's format", () => {
  const table = "theta,phi,etheta_re,etheta_im\n10,0,1,2";
  const stated = (text, options = {}) => {
    const { conventionStated, values } = readText(text, options);
    return [conventionStated, values[1]];
  };
  deepEqual(stated(table), [undefined, 2]);
  deepEqual(stated(table, { timeConvention: "+jwt" }), [true, 2]);
  deepEqual(stated(`# Time convention: exp(-iωt)\n${table}`), [true, -2]);
  deepEqual(stated(`# time_convention = +jwt\n${table}`), [true, 2]);
  deepEqual(stated(ffe([[10, 0, 1, 2, 0, 0]])), [true, 2]);
});

Deno.test("a .ffd may have any of HFSS's separators", () => {
  for (const gap of [" ", "  ", "\t", ",", ", ", ";", "; ", " ; "]) {
    const rows = [[30, 30, 1], [0, 0, 1], ["Frequencies", 1], ["Frequency", "3.0e9"], [1.5, 0, -2, 0.25]];
    const { frequency, values } = readText(rows.map((row) => row.join(gap)));
    deepEqual([frequency, ...values], [3e9, 1.5, 0, -2, 0.25]);
  }
  deepEqual([...readText("30;30;1\n0;0;1\n1,5;0;-2;0,25;").values], [1.5, 0, -2, 0.25]);
});

Deno.test("a cell in quotes may run over lines, and a stray quotation mark swallows no row", () => {
  const rows = ['"roof\r\nleft",10,0,1,0', '"roof\r\nright",10,0,2,0', '"roof\r\nleft",20,0,3,0'];
  const { port, values } = readText(['port,"theta\n(deg)",phi,etheta_re,etheta_im', ...rows], { port: "roof\nleft" });
  deepEqual([port, ...values], ["roof\nleft", 1, 0, 3, 0]);
  const stray = ['"Range 2', "theta,phi,etheta_re,etheta_im,note", '10,0,1,0,"a', '20,0,2,0,"a', "30,0,3,0,"];
  equal(readText(stray).values.length, 6);
});

Deno.test("convert replaces the companion of a named file only if it is as nearfar left it", async () => {
  using folder = new Folder();
  await Deno.copyFile(new URL("../../../fixtures/format-1.source", import.meta.url), folder.file("x.source"));
  folder.write("a.hfe", "mine");
  match((await folder.nearfar("convert x.source --port V -o a.efe")).stderr, /a\.hfe/);
  equal(folder.read("a.hfe"), "mine");

  for (const name of ["a.hfe", "a.efe"]) await folder.json(`convert x.source --port V -o ${name}`);
  match(folder.read("a.hfe"), /Magnetic Near Field/);
});
