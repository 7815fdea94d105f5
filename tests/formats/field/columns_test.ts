// Tables: no reading, unit or column that tells rows apart is dropped in silence.
import { deepEqual, equal, match, ok, throws } from "node:assert/strict";
import { parseField } from "../../../lib/formats/field/read.ts";
import { Table } from "../../../lib/formats/text_table.ts";
import { close, encoded, readText } from "./support.ts";

const PARTS = "etheta_re,etheta_im,ephi_re,ephi_im", HEADER = `theta_deg,phi_deg,${PARTS}`;
const hfss = (...components) => components.map((name) => `re(${name}) [V],im(${name}) [V]`).join();

/** Each has E_θ = 2j and E_φ = −3 at θ = 60°, φ = 90°, where θ̂ = (0, 1/2, −√3/2) and φ̂ = −x̂. */
const SPELLINGS = {
  "magnitudes without a unit": "theta,phi,etheta_mag,etheta_phase,EphiMag,EphiPhase\n60,90,2,90,3,180",
  "short names": "theta,phi,Eth_real,Eth_imag,Eph_real,Eph_imag\n60,90,0,2,-3,0",
  "nanovolts and kilovolts":
    "theta,phi,re(rETheta) [nV],im(rETheta) [nV],re(rEPhi) [kV],im(rEPhi) [kV]\n60,90,0,2e9,-3e-3,0",
  "a cumulative angle": "theta,phi,mag(rETheta) [V],cang_deg(rETheta) [deg],re(rEPhi),im(rEPhi)\n60,90,2,810,-3,0",
  "dB over a microvolt and a millivolt": "theta,phi,Etheta [dBµV/m],Etheta [deg],Ephi [dBmV],Ephi [deg]\n" +
    `60,90,${120 + 20 * Math.log10(2)},90,${60 + 20 * Math.log10(3)},180`,
  "a reference level in brackets": "theta,phi,Etheta [dB(µV/m)],Etheta [deg],Ephi dB(V),Ephi [deg]\n" +
    `60,90,${120 + 20 * Math.log10(2)},90,${20 * Math.log10(3)},180`,
  "HFSS's near field": `theta,phi,${hfss("NearEPhi", "NearETheta")}\n60,90,-3,0,0,2`,
  "HFSS's Ludwig-3": `theta,phi,${hfss("rEL3X", "rEL3Y")}\n60,90,3,0,0,2`,
  "Cartesian components": `theta,phi,${["x", "y", "z"].map((axis) => `r*Re{E_${axis}},r*Im{E_${axis}}`)}\n` +
    `60,90,3,0,0,1,0,${-Math.sqrt(3)}`,
  "places for angles": `x_m,y_m,z_m,${PARTS}\n0,${Math.sqrt(3)},1,0,2,-3,0`,
};

for (const [name, text] of Object.entries(SPELLINGS)) {
  Deno.test(`a table with ${name} gives its readings`, () => {
    const { angles, values, warnings } = readText(text);
    close([...angles, ...values], [60, 90, 0, 2, -3, 0]);
    deepEqual(warnings, []);
  });
}

Deno.test("Cartesian components at places are one reading each", () => {
  const field = readText(
    "x [mm]  y [mm]  z [mm]  ExRe [V/m]  ExIm [V/m]  EzRe [V/m]  EzIm [V/m]\n-----\n 5 0 70 1 2 3 4",
  );
  close([...field.positions, ...field.polarisations, ...field.values], [0.005, 0, 0.07, 1, 0, 0, 0, 0, 1, 1, 2, 3, 4]);
  throws(() => readText(`theta,phi,${hfss("rEX", "rEY")}\n0,0,1,0,0,0`), /no column for ez_re, ez_im/);
});

Deno.test("readings that are not used are named", () => {
  match(readText(`${HEADER},Hx_re,re(rEL3X)\n60,0,1,0,0,0,5,6`).warnings.join(), /not used: "Hx_re", "re\(rEL3X\)"/);
  match(readText(`theta,phi,${hfss("rEX", "rEY", "rEZ")}\n0,0,1,0,0,0,1,0`).warnings.join(), /radial/);
  throws(() => readText("theta,phi,V1,V2\n60,0,1,2"), /no columns of readings.*"V1", "V2"/);
});

Deno.test("whatever else a table says, and is not used, is named", () => {
  const warned = (text) => readText(text).warnings.join();
  match(warned(`${HEADER},I2,antenna\n10,0,1,0,0,0,5,A\n20,0,1,0,0,0,7,B`), /not used: "I2", "antenna"/);
  match(warned(`${HEADER},unit\n10,0,1,0,0,0,mV`), /not used: "unit"/);
  equal(warned(`,${HEADER},site,\n0,10,0,1,0,0,0,A,\n1,20,0,1,0,0,0,A,`), "");
  match(warned(`${HEADER}\n(5),(0),(1),(0),(0),(0)\n10,0,1,0,0,0`), /Skipped 1 line/);
  for (const line of ["(5),(0),(1),(0),(0),(0)", "# units are mV from here"]) {
    match(warned(`${HEADER}\n10,0,1,0,0,0\n${line}\n20,0,1,0,0,0`), /Skipped 1 line.*line 3/);
  }
  close(readText(`${HEADER}\n１０,０,７,０,０,０`).values, [7, 0, 0, 0]);
});

Deno.test("a frequency, or a column that is not used, may change its unit under a later header", () => {
  const part = (hertz, volts, row) => `f [${hertz}],${HEADER},mag(rETotal) [${volts}]\n${row},0,1,0,0,0,1\n`;
  equal(readText(part("MHz", "mV", "4100,10") + part("GHz", "V", "4.1,20")).values.length, 8);
});

Deno.test("a later header brings its own units and order", () => {
  const first = "theta_deg,phi_deg,etheta_re [mV],etheta_im [mV],ephi_re,ephi_im\n10,0,1000,2000,3,4\n";
  const later = [
    "phi_deg,theta_deg,ephi_re,ephi_im,etheta_re [V],etheta_im [uV]\n0,20,7,8,5,6e6",
    `# ${HEADER}\n20,0,5,6,7,8`,
    `${HEADER}\ndeg,deg,kV,kV,V,V\n20,0,0.005,0.006,7,8`,
  ];
  for (const text of later) {
    const { angles, values, warnings } = readText(first + text);
    close([...angles, ...values], [10, 0, 20, 0, 1, 2, 3, 4, 5, 6, 7, 8]);
    deepEqual(warnings, []);
  }
  close(readText(`${HEADER}\n10,0,1,2,3,4\ndeg,deg,mV,mV,mV,mV\n20,0,5e3,6e3,7e3,8e3`).values, [
    1,
    2,
    3,
    4,
    5,
    6,
    7,
    8,
  ]);
  throws(() => readText(`${first}theta_deg,phi_deg,ephi_re,ephi_im\n20,0,5,6`), /line 3: .* other columns/);
  const gains = Table.open(encoded("MHz,dBi\n1,2\nGHz,dBi\n3,4"), "gain.csv", (names) => Number(names[1] === "dBi"));
  throws(() => gains.read([0, 1]), /line 3: .* change/);
});

Deno.test("a line that states a frequency labels the rows under it", () => {
  const text = `Frequency=900(MHz)\n${HEADER}\n10,0,1,0,0,0\n# freq [GHz]: 1,8\n10,0,2,0,0,0`;
  deepEqual([9e8, 1.8e9].map((frequency) => readText(text, { frequency }).values[0]), [1, 2]);
  const unclear = readText(`${HEADER}\n10,0,1,0,0,0\nFrequency = 2 GHz`);
  ok(unclear.frequency === undefined && /not clear/.test(unclear.warnings.join()));
});

Deno.test("a column that tells rows apart makes ports, or is named", () => {
  const table = (name, cells) =>
    `${name},${HEADER}\n${cells.map((cell, i) => `${cell},${10 + 10 * (i % 3)},0,${i},0,0,0`).join("\n")}`;
  const swept = table("gap [mm]", [1, 1, 1, 2, 2, 2]);
  throws(() => readText(swept), /2 ports \("gap \[mm\] = 1", "gap \[mm\] = 2"\)/);
  close(readText(swept, { set: 2 }).values.filter(Boolean), [3, 4, 5]);
  for (const name of ["feed_phase [deg]", "Phase [deg]", ""]) {
    throws(() => readText(table(name, [0, 0, 0, 90, 90, 90])), /2 ports/);
  }

  const counted = readText(table("row", [1, 2, 3, 4, 5, 6]));
  equal(counted.values.length, 24);
  match(counted.warnings.join(), /3 row\(s\) repeat a point.*"row"/);
  deepEqual(readText(table("site", ["A", "A", "A", "A", "A", "A"])).warnings, []);
  match(readText(`${HEADER}\n10,0,1,0,0,0\n# second antenna\n10,0,2,0,0,0`).warnings.join(), /repeat.*line 3/);
});

Deno.test("a file with no header is read by naming its columns and its grid", () => {
  const columns = ["-", "etheta_db", "etheta_phase", "ephi_re", "ephi_im"];
  const grid = [{ name: "phi", from: 90, to: 0, step: 90 }, { name: "theta", from: 20, to: 40, step: 20 }, {
    name: "r_mm",
    from: 500,
  }];
  const rows = "1 20 90 1 2\nNaN NaN NaN NaN NaN\n3 0 0 3 4\n4 -20 180 5 6";
  for (const text of [rows, rows.replaceAll(" ", ", "), `Run 12 of 3\n${rows.replaceAll(" ", ";")}`]) {
    const { angles, values, positions, warnings } = readText(text, { columns, grid });
    close([...angles, ...values], [20, 90, 20, 0, 40, 0, 0, 10, 1, 2, 1, 0, 3, 4, -0.1, 0, 5, 6]);
    close([Math.hypot(...positions.slice(0, 3))], [0.5]);
    equal(warnings.length, text.startsWith("Run") ? 2 : 1);
  }
  const plane = [{ name: "z_m", from: 1 }, ...["y_m", "x_m"].map((name) => ({ name, from: 0, to: 1, step: 1 }))];
  close(readText("ey_re,ey_im\n1,0\n2,0\n3,0\n4,0", { grid: plane }).positions, [0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1]);

  const refusals = [
    [
      { columns, grid: grid.with(1, { name: "theta", from: 0, to: 40, step: 20 }) },
      /4 rows, but the grid has 2 × 3 × 1/,
    ],
    [{ columns, grid: grid.with(1, { name: "theta", from: 0, to: 5, step: 180 }) }, /whole steps/],
    [{ columns, grid: [...grid, { name: "ux", from: 1 }] }, /"ux" is not a coordinate/],
    [{ columns: columns.slice(1), grid }, /each of the 4 columns/],
    [{ columns: columns.with(4, "ephi_img"), grid }, /Did you mean ephi_im\?/],
  ];
  for (const [layout, message] of refusals) throws(() => readText(rows, layout), message);
  throws(() => parseField(encoded("0 0 1\n0 0 1\n1 0 0 0"), "a.ffd", { grid }), /grid of its own/);
});
