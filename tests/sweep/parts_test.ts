import assert from "node:assert/strict";
import { fingerprint } from "../../lib/common/fingerprint.ts";
import { lockFolder } from "../../lib/engine/lock.ts";
import { Folder } from "../support/cli.ts";

Deno.test("a fingerprint follows the data, and not their order of keys or their file", () => {
  const data = { a: Float64Array.of(1, 2), b: [1, "2"] };
  assert.equal(fingerprint(data), fingerprint({ b: [1, "2"], a: Float64Array.of(0, 1, 2).subarray(1), file: "x" }));
  const others = [{ ...data, a: Float64Array.of(1, 2 + 1e-15) }, { ...data, b: [1, 2] }, { ...data, b: [[1], "2"] }];
  for (const other of others) assert.notEqual(fingerprint(other), fingerprint(data));
});

Deno.test("a folder takes one sweep at a time", async () => {
  using folder = new Folder();
  {
    using _first = await lockFolder(folder.path, "sweep");
    await assert.rejects(lockFolder(folder.path, "sweep"), /Another sweep/);
  }
  using _second = await lockFolder(folder.path, "sweep");
});
