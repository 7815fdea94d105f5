import assert from "node:assert/strict";
import { parseAngle, parseBytes, parseFrequency, parseLength } from "../../lib/common/quantity.ts";
import { assertNear, badInput } from "../support/meshes.ts";

Deno.test("a frequency may be spelt in many ways", () => {
  for (
    const text of ["8 GHz", "8ghz", " 8\u00a0GHz ", "8000 MHz", "8 000 MHz", "8,0 GHz", "8e9", 8e9, "8,000,000,000 Hz"]
  ) {
    assert.equal(parseFrequency(text), 8e9, String(text));
  }
});

Deno.test("lengths, angles and sizes come out in metres, degrees and bytes", () => {
  for (const text of ["2.524 m", "2524 mm", "2,524 m", "252,4cm", "2,524.0 mm", "2.524,0 mm", 2.524]) {
    assertNear(parseLength(text), 2.524);
  }
  assertNear(parseLength("−2 in"), -0.0508);
  assertNear(parseLength("5 µm"), 5e-6);
  assertNear(parseLength(".25 λ", 0.1), 0.025);
  assertNear(parseAngle("1 rad"), 57.29577951308232);
  assert.equal(parseAngle("30°"), 30);
  assert.deepEqual(["6 GB", "2GiB", "512m", 100].map(parseBytes), [6e9, 2 ** 31, 512e6, 100]);
});

Deno.test("a comma that may mark thousands is refused, or warned of where it cannot", () => {
  assert.throws(() => parseLength("2,524 mm"), badInput(/"2.524 mm" or "2524 mm"/));
  assert.throws(() => parseFrequency("2,400 MHz"), badInput(/decimals or thousands/));
  const warnings: string[] = [];
  parseLength("2,524 m", undefined, { onWarning: (message) => warnings.push(message) });
  assert.match(warnings.join(), /read as "2.524 m"/);
});

Deno.test("what is not a quantity is refused", () => {
  for (const text of ["", "GHz", "NaN", "3 m", "1e999 Hz", "3..5 GHz", "1 2 GHz", "-3 GHz", 3, Infinity]) {
    assert.throws(() => parseFrequency(text), badInput(/frequency/), String(text));
  }
  assert.throws(() => parseLength("0.1 lambda"), badInput(/no single frequency/));
  assert.throws(() => parseBytes("0 GB"), badInput(/not positive/));
});
