import assert from "node:assert/strict";
import { blasThreads } from "../../ffi/call.ts";
import { Helpers } from "../../lib/job/helpers.ts";
import { transformShared } from "../../lib/transform/transform.ts";
import { addNoise, analyseBand, InputError, sphereGrid, transform } from "../../mod.ts";
import { dipole, dipoleField } from "../support/dipoles.ts";

const ignore = blasThreads() < 2, far = sphereGrid(30);

function band() {
  const sources = [dipole("electric", [0.02, 0.01, 0], [0, 1, 2], [1, 0])];
  return [2.8e9, 2.9e9, 3e9, 3.1e9].map((frequency, seed) => ({
    ports: [addNoise(dipoleField(sources, frequency, sphereGrid(15, 1)), 50, seed + 1)],
  }));
}

Deno.test(
  "workers give a band the fields and figures of one thread, during the job and after it",
  { ignore },
  async () => {
    const alone = await transform(band()), helpers = new Helpers(undefined, 0);
    const shared = await transformShared(band(), {}, helpers.share), last = shared.at(-1);
    assert.ok(
      !shared[0].startAnalysis && await last.startAnalysis({})({}),
      "the last is a worker's, and the first is not",
    );

    const asked = { region: { theta: [0, 60] } }, want = await analyseBand(alone, asked);
    for (const _when of ["during", "after"]) {
      assert.deepEqual(await analyseBand(shared, asked), want);
      assert.deepEqual(await last.fieldAt(far), await alone.at(-1).fieldAt(far));
      assert.deepEqual(
        await last.errorsAt(far, { cause: "noise" }),
        await alone.at(-1).errorsAt(far, { cause: "noise" }),
      );
      helpers[Symbol.dispose]();
    }
    assert.deepEqual(last.estimate, alone.at(-1).estimate);
    assert.equal({ ...last, errorsAt: alone[0].errorsAt }.startAnalysis({}), undefined);
  },
);

Deno.test("bad input in a worker's share is the same error", { ignore }, async () => {
  using helpers = new Helpers(undefined, 0);
  const scans = band();
  scans[3].ports[0].positions = scans[3].ports[0].positions.map((x, at) => at < 3 ? 0 : x);
  const error = await transform(scans).catch((error) => error);
  assert.ok(error instanceof InputError);
  await assert.rejects(transformShared(scans, {}, helpers.share), error);
});

Deno.test("an abort stops the workers", { ignore }, async () => {
  const stop = new AbortController();
  using helpers = new Helpers(stop.signal, 0);
  const onProgress = ({ fraction }) => fraction === 0.5 && setTimeout(() => stop.abort());
  await assert.rejects(transformShared(band(), { signal: stop.signal, onProgress }, helpers.share), {
    name: "AbortError",
  });
});
