import assert from "node:assert/strict";
import { percentiles } from "../../lib/analysis/percentiles.ts";
import { seededRandom } from "../../lib/common/random.ts";

Deno.test("percentiles are those of a whole sort, however the levels are spread", () => {
  const { uniform } = seededRandom(1), odd = [0, NaN, -1, Infinity, 1e-320];
  const spreads = [uniform, () => uniform() ** 30, () => 0, () => 2, () => odd[Math.floor(6 * uniform())] ?? uniform()];
  for (const count of [1, 2, 7, 4000]) {
    for (const draw of spreads) {
      const all = Float64Array.from({ length: count }, draw), falling = all.filter((x) => x >= 0).sort().reverse();
      const at = (percent) => falling[Math.min(falling.length - 1, Math.floor(falling.length * percent / 100))];
      assert.deepEqual(percentiles(all), Array.from({ length: falling.length && 101 }, (_, percent) => at(percent)));
    }
  }
});
