/** The settings of a job that are paths. */
import { checkExtension } from "../common/paths.ts";
import { checkArrayFormat } from "../formats/arrays/write.ts";
import { checkFieldFormat } from "../formats/field/write.ts";
import { probeFile } from "../reading/probe.ts";
import type { Job } from "./job.ts";

/** Those that name a file to read. Some may be a number instead, and the probe may be a waveguide. */
const READ = [
  "basis",
  "samples",
  "probe",
  "at",
  "reference",
  "limits",
  "gainStandard",
  "standardGain",
  "probeGain",
  "cableLoss",
  "s11",
  "budget",
  "isolated",
  "elements",
] as const;

const WRITTEN = [
  "output",
  "report",
  "table",
  "figures",
  "source",
  "currents",
  "components",
  "nextPoints",
  "saveJob",
] as const;

type Paths = Partial<Job>;

/** The files that the settings read, and those that they write. Refuses names that do not suit. */
export function filesOf(settings: Paths): Record<"inputs" | "outputs", string[]> {
  if (settings.output !== undefined) checkFieldFormat(settings.output);
  checkArrayFormat(settings.figures);
  checkExtension(settings.report, "a report", ".html", ".htm");
  checkExtension(settings.table, "a table", ".csv");
  checkExtension(settings.source, "a source", ".source");
  checkExtension(settings.currents, "currents", ".vtu");
  checkExtension(settings.components, "a table", ".csv");
  checkExtension(settings.nextPoints, "a list of points", ".csv");
  checkExtension(settings.saveJob, "a saved job", ".toml");

  const named = (names: readonly (keyof Job)[]): string[] => names.flatMap((name) => pathsIn(settings, name));
  return { inputs: named(READ), outputs: named(WRITTEN) };
}

/** The same settings, with each path changed. */
export function withPaths<Settings extends Paths>(
  settings: Settings,
  ofInput: (path: string) => string,
  ofOutput: (path: string) => string = ofInput,
): Settings {
  const changed = (names: readonly (keyof Job)[], change: (path: string) => string): [string, unknown][] =>
    names.flatMap((name) => {
      // An empty path stays so, to be refused as such.
      const paths = pathsIn(settings, name).map((path) => path && change(path));
      return paths.length === 0 ? [] : [[name, Array.isArray(settings[name]) ? paths : paths[0]]];
    });
  return { ...settings, ...Object.fromEntries([...changed(READ, ofInput), ...changed(WRITTEN, ofOutput)]) };
}

function pathsIn(settings: Paths, name: keyof Job): string[] {
  return [name === "probe" ? probeFile(settings) : settings[name]].flat().filter((path) => typeof path === "string");
}
