/**
 * An aircraft of the thesis's size: 1.6 m long, at 3 GHz, with about 50,000 unknowns.
 *
 *     deno run -A examples/aircraft/write_case.ts FOLDER
 */
import { type CaseFiles, dipoleOverAircraft, writeSyntheticCase } from "../../lib/demo/case.ts";

/** Writes `case.toml`, with the box, and `truth.toml`, with the dipole's point sources on a mesh 1.3 times finer. */
export function writeAircraftCase(folder: string): Promise<CaseFiles> {
  const aircraft = { length: 1.6, fuselageRadius: 0.085, wingThickness: 0.024 };
  return writeSyntheticCase(folder, dipoleOverAircraft(aircraft, 0.0096));
}

if (import.meta.main) console.log(Object.values(await writeAircraftCase(Deno.args[0] ?? "aircraft")).join("\n"));
