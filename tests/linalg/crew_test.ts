import assert from "node:assert/strict";
import { CrewJob, roundsOf } from "../../lib/linalg/crew.ts";
import { Folder } from "../support/cli.ts";

const PROGRAM = `
  import { serve } from "${import.meta.resolve("../../lib/linalg/crew.ts")}";
  const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  serve({
    add: ({ sums }) => ({ terms }) => Array.from(terms, (term, i) => () => sums[i] += term),
    dawdle: (done) => () => Array.from(done, (_, i) => () => (pause(), done[i] = 1)),
    fail: () => () => [() => { throw new RangeError("out of reach"); }],
  });`;

function hire(folder, trade, data) {
  folder.write("worker.js", PROGRAM);
  return new CrewJob(new URL(`file://${folder.file("worker.js")}`), trade, data);
}

Deno.test("a crew does each task once, in place, even on a view of a tiny array", async () => {
  using folder = new Folder();
  const whole = Float32Array.of(1, 2, 3, 4);
  using job = hire(folder, "add", { sums: whole.subarray(1) });
  await job.run({ terms: Int32Array.of(10, 20, 30) });
  await job.run({ terms: Int32Array.of(100) });
  await job.run({ terms: new Int32Array() });
  assert.deepEqual([...whole], [1, 112, 23, 34]);
});

Deno.test("a task's error is the caller's, and the crew goes on to other jobs", async () => {
  using folder = new Folder();
  const sums = new Float64Array(1);
  using failing = hire(folder, "fail", null);
  using adding = hire(folder, "add", { sums });
  await assert.rejects(failing.run(null), { name: "RangeError", message: "out of reach" });
  await adding.run({ terms: Float64Array.of(2) });
  assert.equal(sums[0], 2);
});

Deno.test("a crew whose program cannot start fails each step, and hangs on none", async () => {
  using folder = new Folder();
  folder.write("broken.js", "throw new Error('no crew');");
  using job = new CrewJob(new URL(`file://${folder.file("broken.js")}`), "add", null);
  for (const outcome of await Promise.allSettled([job.run(1), job.run(2)])) {
    assert.match(outcome.reason.message, /no crew/);
  }
});

Deno.test("an abort stops a step early, and nothing is written once it has returned", async () => {
  using folder = new Folder();
  const done = new Uint8Array(20_000), stop = new AbortController();
  using job = hire(folder, "dawdle", done);
  await assert.rejects(job.run(null, { signal: stop.signal, onFraction: () => stop.abort() }), { name: "AbortError" });
  const count = done.filter(Boolean).length;
  await new Promise((resolve) => setTimeout(resolve, 30));
  assert.ok(count > 0 && count < done.length);
  assert.equal(done.filter(Boolean).length, count);
});

Deno.test("items of one round write to different places, and every item has a round", () => {
  const written = (item) => [Uint32Array.of(item, (item + 1) % 5)];
  assert.deepEqual(roundsOf(5, 5, written).map((round) => [...round]), [[0, 2], [1, 3], [4]]);
});
