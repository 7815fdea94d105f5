import assert from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
import { LONGEST_NUMBER, putExponential } from "../../lib/formats/text_digits.ts";

Deno.test("a number is written with the digits that the language gives it", () => {
  const random = seededRandom(1), numbers = [0, -0, 5e-324, -1.7e308, 1.0000000005, 1234567890.5, 0.12345678905];
  for (let power = -20; power < 20; power++) {
    for (const near of [1, 1 - 1e-16, 1 - 4e-11, 1 - 6e-11, 1 + 3e-16]) numbers.push(near * Number(`1e${power}`));
    for (let i = 0; i < 500; i++) numbers.push(random.normal() * 10 ** power);
  }

  const values = Float64Array.from(numbers), bytes = new Uint8Array(LONGEST_NUMBER), decoder = new TextDecoder();
  values.forEach((value, i) => {
    assert.equal(decoder.decode(bytes.subarray(0, putExponential(bytes, 0, values, i))), value.toExponential(9));
  });
});
