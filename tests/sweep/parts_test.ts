import assert from "node:assert/strict";
import fc from "fast-check";
import { InputError } from "../../lib/common/errors.ts";
import { fingerprint } from "../../lib/sweep/fingerprint.ts";
import { parseGainCurve } from "../../lib/sweep/gain_curve.ts";
import { lockFolder } from "../../lib/sweep/lock.ts";
import { shellWord } from "../../lib/sweep/slurm.ts";
import { Folder } from "../support/cli.ts";

const curve = (text: string) => parseGainCurve(new TextEncoder().encode(text), "gains.csv");

Deno.test("a standard's gain is linear in dB between rows, and is never extrapolated", () => {
  const gainAt = curve("Horn 7\nGain [dBi]\tFreq [MHz]\n16\t12000\n14\t8000\n15.5\t10000\n");
  assert.deepEqual([8e9, 9e9, 11.5e9, 12e9, 12.0001e9].map(gainAt), [14, 14.75, 15.875, 16, 16]);
  for (const outside of [7.9e9, 12.1e9]) assert.throws(() => gainAt(outside), /does not reach/);
  assert.throws(() => curve("frequency,gain\n8,14\n"), /with its unit/);
  assert.throws(() => curve("frequency_hz,gain_dbi\n8e9,14\n8e9,15\n"), /line 3.*two gains/);
  assert.throws(() => curve("frequency_hz,gain_dbi\n8e9,14\n9e9,\n10e9,15\n"), /line 3.*lacks/);
  assert.throws(() => curve("frequency_hz,gain_dbi\n"), InputError);
});

Deno.test("a fingerprint follows the data, and not their order of keys or their file", () => {
  const data = { a: Float64Array.of(1, 2), b: [1, "2"] };
  assert.equal(fingerprint(data), fingerprint({ b: [1, "2"], a: Float64Array.of(0, 1, 2).subarray(1), file: "x" }));
  const others = [{ ...data, a: Float64Array.of(1, 2 + 1e-15) }, { ...data, b: [1, 2] }, { ...data, b: [[1], "2"] }];
  for (const other of others) assert.notEqual(fingerprint(other), fingerprint(data));
});

Deno.test("any text reaches a job's script as one word", async () => {
  using folder = new Folder();
  const words = fc.sample(fc.string({ unit: fc.constantFrom(..."'\"\\$`()*;#~ \n\ta") }), { seed: 1, numRuns: 200 });
  const { stdout } = await folder.run("sh", ["-c", `printf '%s|' ${words.map(shellWord).join(" ")}`]);
  assert.deepEqual(stdout.split("|").slice(0, -1), words);
});

Deno.test("a folder takes one sweep at a time", async () => {
  using folder = new Folder();
  {
    using _first = await lockFolder(folder.path);
    await assert.rejects(lockFolder(folder.path), /Another sweep/);
  }
  using _second = await lockFolder(folder.path);
});
