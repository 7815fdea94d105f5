/** Meshes, fields, cases and bases, in `--json` and in words. */
import { boxUnknowns } from "../../lib/basis/columns.ts";
import { count } from "../../lib/common/count.ts";
import { formatFrequency } from "../../lib/common/frequency.ts";
import { counted, formatBytes } from "../../lib/common/wording.ts";
import type { FieldDescription } from "../../lib/formats/field/read.ts";
import { quoteAll } from "../../lib/formats/text.ts";
import { mediumText, partMaterials } from "../../lib/geometry/material_text.ts";
import type { CaseSummary, MeshSummary, SurfaceSummary } from "../../lib/geometry/summary.ts";
import { classicalCount, nyquistStep } from "../../lib/pattern/nyquist.ts";
import type { Basis, Model } from "../../mod.ts";
import { duration, figure, type Row } from "./text.ts";

/** The same facts for a program and for a person. */
export interface Description {
  json: Record<string, unknown>;
  rows: Row[];
}

export function describeBasis({ model, platformCurrents, record }: Basis): Description {
  const { rows: unknowns, cols: rank } = platformCurrents, made = describeMaterials(model);
  const { solver, formulation, backend, tolerance, seconds, peakMemoryBytes, version, interpolationError } = record;
  const stages = Object.entries(seconds).filter(([stage, time]) => stage !== "total" && time >= 0.05)
    .map(([stage, time]) => `${stage} ${duration(time)}`).join(", ");
  return {
    json: {
      frequency_hz: model.frequency,
      ...made.json,
      unknowns,
      box_unknowns: boxUnknowns(model),
      rank,
      tolerance,
      solver,
      formulation,
      backend,
      seconds,
      peak_memory_bytes: peakMemoryBytes,
      built_by: version,
      solved: model.platform && interpolationError === undefined ? [model.frequency] : [],
      interpolation_error: interpolationError,
    },
    rows: [
      ["Frequency", formatFrequency(model.frequency)],
      ...made.rows,
      ["Unknowns", `${count(unknowns)} on the platform, ${count(boxUnknowns(model))} on the boxes`],
      ["Rank", model.platform && `${rank}, at a cut of ${figure(tolerance, 2)}`],
      ["Solver", model.platform && `${solver}, ${formulation.toUpperCase()}, integrals on ${backend}`],
      ["Interpolated", interpolationError !== undefined && `to an estimated error of ${figure(interpolationError, 2)}`],
      ["Built in", `${duration(seconds.total)}${stages && ` (${stages})`}`],
      ["Peak memory", formatBytes(peakMemoryBytes)],
    ],
  };
}

export function describeMesh(summary: MeshSummary): Description {
  const { json, rows } = describeSurface(summary);
  return {
    json: { ...json, repairs: summary.repairs },
    rows: [...rows, ...summary.repairs.map((repair): Row => ["Repair", repair])],
  };
}

export function describeFieldFile(description: FieldDescription): Description {
  const { kind, format, points, frequencies, ports, sets, peak, modes, notes } = description;
  return {
    json: { kind, format, points, frequencies_hz: frequencies, ports, sets, peak, modes, notes },
    rows: [
      ["Format", format],
      ["Points", kind === "field" && count(points)],
      ["Waves", modes && `to degree ${modes.degree} and order ${modes.order}, carrying ${figure(modes.power, 6)} W`],
      ["Frequencies", frequencies.length > 0 ? describeBand(frequencies) : "not stated"],
      ["Ports", ports.length > 0 && quoteAll(ports)],
      ["Sets", sets > Math.max(1, frequencies.length) * Math.max(1, ports.length) && sets],
      ["Peak", peak !== undefined && `${figure(peak, 6)}, in the file's unit`],
      ...notes.map((note): Row => ["Note", note]),
    ],
  };
}

export function describeCase(summary: CaseSummary, frequencies: number[]): Description {
  const { model: { frequency, sources, antennas = [], scan }, wavelength, radius, changes } = summary;
  const platform = summary.platform && describeSurface(summary.platform, wavelength);
  const boxes = summary.boxes.map((box) => describeSurface(box, wavelength));
  const made = describeMaterials(summary.model);
  const nyquist = { samples: classicalCount(radius, frequency), step_deg: nyquistStep(radius, frequency) };
  const section = (title: string, { rows }: Description): Row[] => [
    [title, ""],
    ...rows.map(([label, value]): Row => [`  ${label}`, value]),
  ];
  return {
    json: {
      frequency_hz: frequency,
      frequencies_hz: frequencies,
      unknowns: summary.platform?.unknowns ?? 0,
      box_unknowns: summary.boxes.reduce((sum, box) => sum + box.unknowns, 0),
      minimum_radius_m: radius,
      nyquist,
      platform: platform?.json ?? null,
      ...made.json,
      boxes: boxes.map(({ json }) => json),
      sources: sources.length + antennas.length,
      scan: { radius_m: scan.radius, theta_max_deg: scan.thetaMax, probe: scan.probe },
      changes,
    },
    rows: [
      ["Frequency", `${formatFrequency(frequency)}; λ = ${figure(wavelength, 4)} m`],
      ["Band", frequencies.length > 1 && describeBand(frequencies)],
      ["Minimum sphere", `${figure(radius, 4)} m, or ${figure(radius / wavelength)} λ`],
      ["Classical scan", `${counted(nyquist.samples, "sample")}, in steps of at most ${figure(nyquist.step_deg, 2)}°`],
      ...made.rows,
      ["Scan radius", scan.radius && `${figure(scan.radius, 6)} m`],
      ["Largest θ", scan.thetaMax && `${scan.thetaMax}°`],
      ["Probe", scan.probe],
      ["Sources", sources.length > 0 && sources.length],
      ["Measured sources", antennas.length > 0 && quoteAll(antennas.map(({ name }) => name))],
      ...(platform ? section("Platform", platform) : []),
      ...boxes.flatMap((box, index) => section(boxes.length > 1 ? `Box ${index + 1}` : "Box", box)),
      ...changes.map((change): Row => ["Change", change]),
    ],
  };
}

/** The floor, and each part's material unless all are metal. */
function describeMaterials({ platform, ground, frequency }: Model): Description {
  const parts = platform?.materials && partMaterials(platform, frequency);
  const soil = ground?.medium && mediumText(ground.medium, frequency);
  return {
    json: {
      ground_z_m: ground?.z,
      ground_medium: soil,
      materials: parts?.map(({ name, kind, text }) => ({ part: name, kind, description: text })),
    },
    rows: [
      ["Floor", ground && `at z = ${figure(ground.z, 6)} m${soil ? `, of ${soil}` : ""}`],
      ...[...Map.groupBy(parts ?? [], ({ text }) => text)].map((
        [text, own],
      ): Row => ["Material", `${quoteAll(own.map(({ name }) => name))}: ${text}`]),
    ],
  };
}

/** A few frequencies in full, or the range of many. */
export function describeBand(frequencies: number[]): string {
  if (frequencies.length <= 6) return frequencies.map((each) => formatFrequency(each)).join(", ");
  return `${frequencies.length} from ${formatFrequency(frequencies[0])} to ${formatFrequency(frequencies.at(-1)!)}`;
}

/** With a wavelength, lengths are known to be in metres. */
function describeSurface(summary: SurfaceSummary, wavelength?: number): Description {
  const { triangles, vertices, unknowns, closed, pieces, rimEdges, junctionEdges, area, bounds, edges, parts } =
    summary;
  const size = bounds.max.map((high, axis) => figure(high - bounds.min[axis], 4)).join(" × ");
  const edge = (length: number): string => wavelength ? `${figure(length / wavelength, 2)} λ` : figure(length);
  const names = parts.slice(0, 20).map((part) => `${part.name} (${count(part.triangles)})`).join(", ");
  return {
    json: {
      triangles,
      vertices,
      unknowns,
      closed,
      pieces,
      rim_edges: rimEdges,
      junction_edges: junctionEdges,
      area,
      bounds,
      edges,
      parts,
    },
    rows: [
      ["Triangles", count(triangles)],
      ["Unknowns", count(unknowns)],
      ["Shape", `${closed ? "closed" : "open"}, in ${pieces === 1 ? "one piece" : `${count(pieces)} pieces`}`],
      ["Rim edges", rimEdges > 0 && count(rimEdges)],
      ["Junction edges", junctionEdges > 0 && count(junctionEdges)],
      ["Size", `${size} ${wavelength ? "m" : "in the file's unit"}`],
      ["Edges", `${edge(edges.mean)} on average, ${edge(edges.longest)} at most`],
      ["Parts", parts.length > 1 && `${names}${parts.length > 20 ? `, and ${parts.length - 20} more` : ""}`],
    ],
  };
}
