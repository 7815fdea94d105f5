/** Touchstone and arrays, against the Python libraries that laboratories use, and the files that come with those. */
import { deepEqual, equal, ok } from "node:assert/strict";
import { basename, join } from "node:path";
import { analyseBand } from "../lib/analysis/band.ts";
import { writeFigures } from "../lib/analysis/figure_arrays.ts";
import { InputError } from "../lib/common/errors.ts";
import { traced } from "../lib/common/provenance.ts";
import { type Entries, textsOf } from "../lib/formats/arrays/array.ts";
import { arrayFormatOf } from "../lib/formats/arrays/kind.ts";
import { withArrays } from "../lib/formats/arrays/read.ts";
import { readFields } from "../lib/formats/field/read.ts";
import { writeField } from "../lib/formats/field/write.ts";
import { readTouchstone } from "../lib/formats/touchstone/read.ts";
import { writeTouchstone } from "../lib/formats/touchstone/write.ts";
import { sphereGrid } from "../lib/pattern/grid.ts";
import { runPython } from "../scripts/programs.ts";
import { dipole, dipoleField } from "../tests/support/dipoles.ts";
import { atLeast, atMost, type Check, type Context } from "./check.ts";

/** An array as Python gives it. */
interface Theirs {
  shape: number[];
  re: number[];
  im: number[];
  texts?: string[];
}

type Arrays = Record<string, Theirs>;

/** Runs a function of lab_files.py on a folder of its own, which `prepare` may fill first. */
async function python<Reply>(
  { scratch }: Context,
  task: string,
  prepare?: (folder: string) => Promise<void>,
): Promise<[string, Reply][]> {
  const folder = join(scratch, task);
  await Deno.mkdir(folder);
  await prepare?.(folder);
  return Object.entries(JSON.parse(await runPython([join(import.meta.dirname!, "lab_files.py"), task, folder])));
}

function largestDifference(ours: ArrayLike<number>, theirs: ArrayLike<number>): number {
  equal(ours.length, theirs.length);
  return Array.from(ours).reduce((most, value, i) => Math.max(most, Math.abs(value - theirs[i])), 0);
}

function partsOf({ re, im }: Theirs): number[] {
  return re.flatMap((part, i) => [part, im[i]]);
}

/** The arrays of a file, or only the named ones. */
async function entriesOf(path: string, names?: string[]): Promise<Map<string, Entries & { shape: number[] }>> {
  const bytes = await Deno.readFile(path);
  return await withArrays(bytes, arrayFormatOf(bytes)!, path, (arrays) => {
    const wanted = arrays.filter(({ name }) => names?.includes(name) ?? true);
    return new Map(wanted.map(({ name, shape, load }) => [name, { shape, ...load() }]));
  });
}

export const checks: Check[] = [{
  name: "Touchstone files are read and written as scikit-rf does",
  async run(context) {
    const written = new Map<string, Float64Array>();
    const networks = await python<Theirs & { frequencies: number[] }>(context, "networks", async (folder) => {
      for (const ports of [1, 2, 3, 5]) {
        const path = join(folder, `ours.s${ports}p`), references = Array(ports).fill(50);
        const s = written.getOrInsert(path, new Float64Array(4 * ports ** 2).map((_, i) => Math.sin(i)));
        const network = { ports, frequencies: [1e9, 2e9], references, s };
        await traced({}, () => writeTouchstone(path, network, { portNames: references.map((_, i) => `antenna ${i}`) }));
      }
    });

    let worst = 0;
    for (const [path, theirs] of networks) {
      const { s, frequencies } = await readTouchstone(path);
      ok(largestDifference(frequencies, theirs.frequencies) <= 0.5, path);
      worst = Math.max(worst, largestDifference(written.get(path) ?? s, partsOf(theirs)));
    }
    return [atLeast("files", networks.length, 20), atMost("largest difference", worst, 1e-12)].join("; ");
  },
}, {
  name: "MATLAB's own files are read as SciPy reads them",
  async run(context) {
    const files = await python<Arrays | null>(context, "matlab_samples");
    let compared = 0;
    for (const [path, arrays] of files) {
      // What SciPy refuses may be refused, but by a message.
      if (!arrays) await entriesOf(path).catch((error) => ok(error instanceof InputError, `${path}: ${error}`));
      const ours = arrays && await entriesOf(path, Object.keys(arrays));

      for (const [name, { shape, re, im, texts }] of Object.entries(arrays ?? {})) {
        const own = ours!.get(name), where = `${basename(path)}: ${name}`;
        ok(own, where);
        if (texts) deepEqual(textsOf(own), texts.map((text) => text.trimEnd()), where);
        else deepEqual([own.shape, [...own.re], [...own.im ?? im.map(() => 0)]], [shape, re, im], where);
        compared++;
      }
    }
    return [atLeast("files", files.length, 60), atLeast("arrays that are the same", compared, 50)].join("; ");
  },
}, {
  name: "a scan is the same however NumPy, SciPy and h5py save it",
  async run(context) {
    const files = await python<string | null>(context, "scans");
    for (const [path, arrays] of files) {
      const fields = await readFields(path, { arrays: arrays ?? undefined });
      deepEqual(fields.map(({ frequency, angles }) => [frequency, angles?.length]), [[2e9, 24], [3e9, 24]], path);

      for (const { angles, values, frequency } of fields) {
        const exact = Array.from(angles!).flatMap((angle, at) => at % 2 ? [angle, frequency! / 1e9, 0] : [angle]);
        atMost(basename(path), largestDifference(values, exact), 1e-12);
      }
    }
    return atLeast("layouts", files.length, 14);
  },
}, {
  name: "NumPy, SciPy and h5py load written fields and figures with the same values",
  async run(context) {
    const ports = ["H", "V, θ"], grid = sphereGrid(15);
    const fields = [2e9, 3e9, 4e9].flatMap((frequency) =>
      ports.map((port, i) => ({ ...dipoleField([dipole("electric", [0.02, 0, 0], [1, i, 1])], frequency, grid), port }))
    );
    const band = await analyseBand(fields);
    const files = await python<Arrays>(context, "loaded", (folder) =>
      traced({ command: "check" }, async () => {
        for (const extension of ["npz", "mat", "h5"]) {
          await writeField(join(folder, `field.${extension}`), fields);
          await writeFigures(join(folder, `figures.${extension}`), band);
        }
      }));

    for (const [name, arrays] of files) {
      deepEqual([arrays.frequency_hz.re, arrays.port.texts], [[2e9, 3e9, 4e9], ports], name);
      equal(JSON.parse(arrays.provenance.texts![0]).command, "check");
      if (name.startsWith("figures")) {
        deepEqual(arrays.directivity_dbi.re, band.results.map(({ figures }) => figures.directivityDbi.value), name);
        continue;
      }
      deepEqual(
        [arrays.etheta.shape, arrays.theta_deg.re[1], arrays.phi_deg.re.at(-1)],
        [[3, 2, 13, 24], 15, 345],
        name,
      );
      for (const [i, component] of [arrays.etheta, arrays.ephi].entries()) {
        const ours = fields.flatMap(({ values }) => [...values].filter((_, at) => (at >> 1) % 2 === i));
        equal(largestDifference(ours, partsOf(component)), 0, name);
      }
    }
    return atLeast("files that are the same to the last bit", files.length, 6);
  },
}, {
  name: "a cut saved as a matrix with its axes is read",
  async run({ shared }) {
    const path = join(shared, "faults/labs/wideband_cut.mat"), fields = await readFields(path);
    deepEqual([fields.length, fields[0].frequency, fields[0].angles!.length / 2], [101, 5e9, 73]);

    // The echo turns through whole cycles over the band, and so leaves the direct wave's 0.02·cos⁴(θ/2) on the axis.
    const axis = fields[0].angles!.findIndex((angle, at) => at % 2 === 0 && angle === 0) / 2;
    const levels = fields.map(({ values }) => Math.hypot(values[4 * axis], values[4 * axis + 1]));
    const mean = levels.reduce((sum, level) => sum + level) / levels.length;
    return atMost("relative error of the mean level on the axis", Math.abs(mean / 0.02 - 1), 0.01);
  },
}];
