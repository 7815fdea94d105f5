import assert from "node:assert/strict";
import { join } from "node:path";
import { parseField } from "../../../lib/formats/field/read.ts";
import { readFields, writeField } from "../../../mod.ts";

const bytes = (...lines) => new TextEncoder().encode(lines.join("\n") + "\n");
const SCAN = bytes(
  "port,time_s,theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im",
  "V,7,60,0,1,0,0,0",
  "H,8,60,0,2,0,0,0",
  "V,9,30,0,3,0,0,0",
  "H,10,30,0,4,0,0,0",
);

Deno.test("a port is chosen by name, and its rows keep their order and times", () => {
  const field = parseField(SCAN, "scan.csv", { port: "H" });
  assert.equal(field.port, "H");
  assert.deepEqual([...field.values], [2, 0, 0, 0, 4, 0, 0, 0]);
  assert.deepEqual([...field.times], [8, 8, 10, 10]);
  assert.throws(() => parseField(SCAN, "scan.csv"), /2 ports \("V", "H"\)/);
  assert.throws(() => parseField(SCAN, "scan.csv", { port: "X" }), /not the port "X"/);
  const free = bytes("x_m,y_m,z_m,ux,uy,uz,re,im,time [ms]", "0,0,1,1,0,0,1,0,500", "0,0,1,0,1,0,2,0,1500");
  assert.deepEqual([...parseField(free, "free.csv").times], [0.5, 1.5]);
  assert.throws(() => parseField(free, "free.csv", { port: "V" }), /no named port/);
});

Deno.test("a port typed in two ways, or a row of totals, does not pass in silence", () => {
  const table = (...ports) =>
    bytes("port,theta,phi,ephi_re,ephi_im", ...ports.map((port, i) => `${port},${i + 9},0,1,0`));
  assert.equal(parseField(table("café", "cafe\u0301 ", "ｃａｆé\0"), "a.csv").values.length, 6);
  const warnings = [];
  parseField(table("roof", "Roof."), "a.csv", { port: "roof", onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /"roof", "Roof\." are taken as different ports/);
  assert.throws(() => parseField(table("a", "a", "Total"), "a.csv"), /line 4: The row "Total" sums up/);
});

Deno.test("a band of ports with any names is written to one table, and read back", async () => {
  const folder = await Deno.makeTempDir(), path = join(folder, "band.csv");
  const field = parseField(SCAN, "scan.csv", { port: "V" });
  const ports = ["1", "01", "-45", 'roof, "left" #2', "=1+1", "'=x", "天线"];
  const fields = [2e9, 3e9].flatMap((frequency) => ports.map((port) => ({ ...field, frequency, port })));
  await writeField(path, fields);
  assert.deepEqual(await readFields(path), fields.map((each) => ({ ...each, file: path })));
  assert.deepEqual((await readFields(path, { frequency: 3e9 })).map(({ port }) => port), ports);
  assert.doesNotMatch(await Deno.readTextFile(path), /,"?=/);
  await assert.rejects(writeField(join(folder, "band.ffd"), fields), /in CSV a port/);
  await Deno.remove(folder, { recursive: true });
});
