import assert from "node:assert/strict";
import { count } from "../../lib/common/count.ts";
import { ProgressMeter } from "../../cli/support/progress.ts";
import { duration, printable, wrap } from "../../cli/support/text.ts";
import { angleStep, decibels, metres, offset, wholeNumber } from "../../cli/support/values.ts";
import { InputError } from "../../lib/common/errors.ts";
import { formatFrequency } from "../../lib/common/frequency.ts";
import { formatBytes } from "../../lib/common/wording.ts";

/** What a meter shows for fractions of one stage at times in seconds. */
function shown(columns: number | undefined, ...updates: [time: number, fraction: number][]): string[] {
  let clock = 0;
  const written: string[] = [], meter = new ProgressMeter({ columns, now: () => clock, write: (s) => written.push(s) });
  for (const [time, fraction] of updates) {
    clock = time;
    meter.update({ stage: "Filling", fraction });
  }
  return written;
}

Deno.test("a terminal gets a bar with the time left, which fits its width", () => {
  const lines = shown(80, [0, 0], [0.01, 0.001], [30, 0.25]);
  assert.equal(lines.length, 2);
  assert.match(lines[1], /Filling +█{6}░{18} +25 % +1 min 30 s left$/);
  assert.ok(shown(30, [0, 0])[0].length <= 29 + "\r\x1b[K".length);
});

Deno.test("a log gets a plain line now and then", () => {
  assert.deepEqual(shown(undefined, [0, 0], [5, 0.25], [10, 0.5], [12, 0.6]), ["Filling: 50 %  10 s left\n"]);
});

Deno.test("values are read as people type them", () => {
  assert.deepEqual(["2,25", "2.25°", "2.25 deg"].map(angleStep), [2.25, 2.25, 2.25]);
  assert.deepEqual(["−3 dB", "15dBi"].map(decibels), [-3, 15]);
  assert.deepEqual(offset("-0.5,250mm,2 lambda").map((each) => metres("--x", each, 299_792_458)), [-0.5, 0.25, 2]);
  for (const text of ["", "1,000", "1.5", "0x10", "0", "Infinity"]) {
    assert.throws(() => wholeNumber(1)(text), InputError);
  }
});

Deno.test("figures are printed in the units that people use", () => {
  assert.deepEqual([formatFrequency(12.4e9), formatBytes(2.5e9), count(50556), duration(3725)], [
    "12.4 GHz",
    "2.5 GB",
    "50,556",
    "1 h 2 min",
  ]);
  assert.equal(wrap("one two three four", 9), "one two\nthree\nfour");
  assert.equal(printable("a\x1b[2Jb\n"), "a?[2Jb\n");
});
