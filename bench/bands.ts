/** A band's basis against its frequencies solved alone. Times are of the CPU, so set OPENBLAS_NUM_THREADS=1. */
import { join } from "node:path";
import { writeCarCase } from "../examples/car/write_case.ts";
import { differenceOfBases } from "../tests/support/bases.ts";
import { type Basis, buildBasis, buildBasisFile, type Case, readCase } from "../mod.ts";
import type { Benchmark, Row } from "./benchmark.ts";

async function timed<T>(work: () => Promise<T>): Promise<[T, seconds: number]> {
  const before = process.cpuUsage(), result = await work(), { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1e6];
}

interface Wanted {
  from: number;
  to: number;
  count: number;
  /** The most bases at the top frequency that the band may cost. */
  cost: number;
  error: number;
}

/** Four of the interpolated frequencies, spread over the band, are solved too. */
async function rowsOf(spec: Case, scratch: string, { from, to, count, cost, error }: Wanted): Promise<Row[]> {
  const frequencies = Array.from({ length: count }, (_, i) => from + (to - from) * i / (count - 1));
  const build = (frequency?: number): ReturnType<typeof buildBasisFile> =>
    buildBasisFile(join(scratch, frequency ? "one.basis" : "band.basis"), { ...spec, frequencies }, { frequency });
  const [, one] = await timed(() => build(to)), [{ band }, whole] = await timed(build);

  const between = frequencies.filter((frequency) => !band!.solved.includes(frequency)), errors = [0];
  for (
    const frequency of new Set([0.1, 0.35, 0.6, 0.85].flatMap((at) => between[Math.floor(at * between.length)] ?? []))
  ) {
    const basis: Basis = await band!.basisAt(frequency);
    errors.push(await differenceOfBases(basis, await buildBasis(basis.model)));
  }

  const sizeOf = async (name: string): Promise<number> => (await Deno.stat(join(scratch, name))).size;
  return [
    { name: "one basis at the top", value: one, unit: "s" },
    { name: `solves for ${count} frequencies`, value: band!.solved.length },
    { name: "the band over one basis", value: whole / one, atMost: cost },
    { name: "its file over that of one", value: await sizeOf("band.basis") / await sizeOf("one.basis") },
    { name: "the largest error of a far field", value: Math.max(...errors), atMost: error },
  ];
}

export const benchmarks: Benchmark[] = [{
  name: "a band's basis: the small aircraft",
  async run({ shared, scratch }) {
    const spec = await readCase(join(shared, "cases", "aircraft", "case.toml"));
    return await rowsOf(spec, scratch, { from: 2.4e9, to: 3.6e9, count: 101, cost: 12, error: 0.003 });
  },
}, {
  name: "a band's basis: the car with open windows",
  async run({ scratch }) {
    const [file] = Object.values(await writeCarCase(scratch, 500e6));
    return await rowsOf(await readCase(file), scratch, { from: 380e6, to: 500e6, count: 13, cost: 13, error: 0.005 });
  },
}, {
  name: "a band's basis: the car with absorbing windows",
  optIn: true,
  async run({ scratch }) {
    const [file] = Object.values(await writeCarCase(scratch, 960e6, 1, "absorbing"));
    return await rowsOf(await readCase(file), scratch, { from: 700e6, to: 960e6, count: 41, cost: 20, error: 0.005 });
  },
}];
