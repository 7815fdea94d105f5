/** The parts of a reconstruction's report that judge the fit. */

import { range } from "d3";
import { count } from "../../lib/common/count.ts";
import { wavelength } from "../../lib/common/constants.ts";
import { formatFrequency } from "../../lib/common/frequency.ts";
import { vectorAt } from "../../lib/common/vector.ts";
import type { Basis } from "../../lib/basis/basis.ts";
import { boxUnknowns } from "../../lib/basis/columns.ts";
import type { Reconstruction } from "../../lib/fit/result.ts";
import type { Block } from "../content.ts";
import { decibels, degrees, fixed, metres, significant } from "../format.ts";
import type { Chart } from "../plots/chart.tsx";
import { BLUE } from "../plots/colours.ts";
import type { Rule } from "../plots/rules.tsx";
import { componentNames } from "./scan.ts";
import { table } from "./write.ts";

const LISTED_BAD_READINGS = 50;

export function badReadingsTable({ badReadings, samples, fitted }: Reconstruction): Block {
  const componentOf = componentNames(samples), { angles, positions, positionOf, values } = samples;
  const worst = badReadings.toSorted((a, b) => b.deviation - a.deviation).slice(0, LISTED_BAD_READINGS);
  const rows = worst.map(({ reading, deviation }) => {
    const i = positionOf[reading],
      level = (of: Float64Array): string => fixed(decibels(of[2 * reading], of[2 * reading + 1]), 1);
    const place = angles
      ? `${degrees(angles[2 * i])}, ${degrees(angles[2 * i + 1])}`
      : vectorAt(positions, i).map((x) => fixed(x, 3)).join(", ");
    return [place, componentOf(reading), level(values), level(fitted), `${significant(deviation, 2)} σ`];
  });
  const more = badReadings.length > worst.length
    ? ` The worst ${worst.length} of ${count(badReadings.length)} are listed.`
    : "";
  return table("Bad readings", rows, {
    header: [angles ? "θ, φ" : "x, y, z (m)", "Component", "Read (dB)", "Fitted (dB)", "Deviation"],
    note: `These disagree with what the other readings predict, and were left out of the fit.${more}`,
  });
}

function spectrumChart(title: string, values: Float64Array, rules: Rule[] = []): Block[] {
  const name = "Relative to the largest";
  const chart: Chart = {
    title,
    x: { label: "Index", ticks: "whole" },
    y: { label: name, log: true },
    series: [{
      name,
      colour: BLUE,
      style: values.length > 40 ? "solid" : "joined-dots",
      x: Float64Array.from(range(1, values.length + 1)),
      // What lies below this is rounding error.
      y: values.map((value) => value > 1e-10 * values[0] ? value / values[0] : NaN),
    }],
    rules,
  };
  return values.length ? [{ type: "chart", chart }] : [];
}

/** The singular values of the fit and of the basis. */
export function fitCharts({ singularValues, basis }: Reconstruction): Block[] {
  const rank = basis.platformCurrents.cols;
  const cut: Rule = { axis: "x", value: rank, label: `${rank} kept` };
  return [
    ...spectrumChart("Singular values of the fit", singularValues),
    ...spectrumChart("Singular values of the fields incident on the platform", basis.singularValues, [cut]),
  ];
}

export function basisTable({ model, record, platformCurrents }: Basis): Block {
  const solved = record.solver !== "none";
  return table("Basis", [
    ["Frequency", `${formatFrequency(model.frequency)} (λ = ${metres(wavelength(model.frequency))})`],
    ["Unknowns on the platform", solved ? count(platformCurrents.rows) : "none: the antenna is in free space"],
    ["Unknowns on the boxes", count(boxUnknowns(model))],
    solved &&
    ["Platform currents kept", `${count(platformCurrents.cols)}, at a cut of ${significant(record.tolerance, 2)}`],
    solved &&
    [
      "Solver",
      `${record.solver}, ${record.formulation.toUpperCase()}, integrals on ${
        record.backend === "cpu" ? "the CPU" : "WebGPU"
      }`,
    ],
    ["Built by", `nearfar ${record.version}, in ${significant(record.seconds.total, 2)} s`],
  ]);
}
