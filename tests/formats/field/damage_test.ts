import { deepEqual, equal, ok } from "node:assert/strict";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { InputError } from "../../../lib/common/errors.ts";
import { parseFieldFile } from "../../../lib/formats/field/parse.ts";
import { encodeField } from "../../../lib/formats/field/write.ts";
import { sphereGrid } from "../../../lib/pattern/grid.ts";
import { dipoleField } from "../../support/dipoles.ts";
import { FREQUENCY, SAMPLES, SOURCE } from "./samples.ts";

const FILES = { ...SAMPLES };
for (const extension of ["csv", "cut", "sph", "ffe", "ffs", "ffd"]) {
  const field = dipoleField(SOURCE, FREQUENCY, sphereGrid(60));
  FILES[`written .${extension}`] = Buffer.concat([...await encodeField(`a.${extension}`, field)]);
}

/** The first set's numbers, or nothing if the file is refused. Any other error fails the test. */
function attempt(bytes: Uint8Array): { numbers: number[]; notes: string[] } | undefined {
  try {
    const { sets: [set], notes } = parseFieldFile(bytes, "damaged");
    const numbers = set.modes?.().coefficients ?? set.field({ conjugate: false, warn() {} }).values;
    return { numbers: [...numbers], notes };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    ok(error.file === "damaged" && error.remedy && error.message.length < 600, error.message);
    return undefined;
  }
}

for (const [name, file] of Object.entries(FILES)) {
  Deno.test(`${name}: a cut-off file is refused or warned of, never read in part`, () => {
    const whole = attempt(file)!;
    // These formats state no total, so one that stops between two rows or cuts is a shorter file that is whole.
    const openEnded = /csv|cut|CST/.test(name);
    const lengths = fc.oneof(fc.nat(file.length - 1), fc.nat(40).map((missing) => file.length - missing));
    const property = fc.property(lengths, (length) => {
      const part = attempt(file.subarray(0, length));
      if (!part || part.notes.some((note) => note.includes("cut off"))) return;
      if (!openEnded) equal(part.numbers.length, whole.numbers.length);
      if (name !== "CST, circular of Ludwig-3") deepEqual(part.numbers, whole.numbers.slice(0, part.numbers.length));
    });
    fc.assert(property, { seed: 7, numRuns: 100 });
  });

  Deno.test(`${name}: a mutated file is read or refused, and nothing else`, () => {
    const insertion = fc.oneof(
      fc.uint8Array({ maxLength: 3 }),
      fc.constantFrom("\n", " ", "-", "0", "9999999999", "1e999", "e300", "NaN", ",", '"', "#").map((s) =>
        Buffer.from(s)
      ),
    );
    const place = fc.oneof(fc.nat(300), fc.nat(file.length)), edits = fc.tuple(place, fc.nat(3), insertion);
    const property = fc.property(fc.array(edits, { minLength: 1, maxLength: 3 }), (changes) => {
      attempt(changes.reduce(
        (bytes, [at, removed, added]) => Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]),
        file,
      ));
    });
    fc.assert(property, { seed: 7, numRuns: 100 });
  });
}
