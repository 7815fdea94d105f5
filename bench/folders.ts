import { join } from "node:path";
import { readFields } from "../lib/formats/field/read.ts";
import type { Benchmark } from "./benchmark.ts";
import { betterOfTwo } from "./repeat.ts";

const THETAS = Array.from({ length: 25 }, (_, i) => 7.5 * i);
const PHIS = Array.from({ length: 40 }, (_, i) => 9 * i);
const FREQUENCIES = Array.from({ length: 201 }, (_, i) => 2e9 + 5e6 * i);

/** A dipole along x, 5 ns away: Re and Im of E_θ, then of E_φ, with ten digits as analysers write them. */
function readings(theta: number, phi: number, frequency: number): string[] {
  const [t, p] = [theta, phi].map((angle) => angle * Math.PI / 180), phase = -2 * Math.PI * frequency * 5.03e-9;
  return [Math.cos(t) * Math.cos(p), -Math.sin(p)]
    .flatMap((size) => [size * Math.cos(phase), size * Math.sin(phase)])
    .map((part) => (0.01 * part).toExponential(9));
}

/** The same sphere as a two-port file for each position and polarisation, and as one table. */
async function writeSphere(folder: string, table: string): Promise<void> {
  const rows = ["theta_deg,phi_deg,frequency_hz,etheta_re,etheta_im,ephi_re,ephi_im"];
  const other = (i: number): string => [Math.sin(i), Math.cos(i)].map((x) => (0.1 * x).toExponential(9)).join(" ");

  await Deno.mkdir(folder);
  for (const theta of THETAS) {
    for (const phi of PHIS) {
      const band = FREQUENCIES.map((frequency) => readings(theta, phi, frequency));
      rows.push(...band.map((parts, i) => [theta, phi, FREQUENCIES[i], ...parts].join()));

      for (const pol of [0, 1]) {
        const lines = band.map((parts, i) => {
          const s21 = parts.slice(2 * pol, 2 * pol + 2).join(" ");
          return `${FREQUENCIES[i]} ${other(i)} ${s21} ${s21} ${other(-i)}\n`;
        });
        await Deno.writeTextFile(join(folder, `${theta}_${phi}_${90 * pol}.s2p`), `# Hz S RI R 50\n${lines.join("")}`);
      }
    }
  }
  await Deno.writeTextFile(table, `${rows.join("\n")}\n`);
}

export const benchmarks: Benchmark[] = [{
  name: "A sphere as 2,000 Touchstone files of 201 frequencies",
  async run({ scratch }) {
    const folder = join(scratch, "sphere"), table = join(scratch, "sphere.csv");
    await writeSphere(folder, table);

    const values: Record<string, Float64Array[]> = {};
    const timeOf = (path: string, names?: string): Promise<number> =>
      betterOfTwo(async () => values[path] = (await readFields(path, { names })).map((field) => field.values));
    const asFiles = await timeOf(folder, "{theta_deg}_{phi_deg}_{pol}.s2p");
    const asTable = await timeOf(table);
    for (const path of [folder, table]) await Deno.remove(path, { recursive: true });

    const unlike = values[table].filter((own, i) => own.some((part, at) => part !== values[folder][i]?.[at]));
    return [
      { name: "Reading the folder", value: asFiles, unit: "s" },
      { name: "Reading the folder, against its CSV", value: asFiles / asTable, atMost: 3, unit: "×" },
      { name: "Frequencies whose readings are not the CSV's", value: unlike.length, atMost: 0 },
    ];
  },
}];
