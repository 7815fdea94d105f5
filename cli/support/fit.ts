/** What `reconstruct` and `sweep` share: the options of a fit, and what is printed of it. */
import type { Option } from "commander";
import { type Corrections, describeCorrections } from "../../lib/causes/list.ts";
import { count } from "../../lib/common/count.ts";
import type { Alignment, ErrorEstimate, Reconstruction, Stray } from "../../lib/fit/result.ts";
import { leastCertain } from "../../lib/job/find.ts";
import type { OwnOutcome } from "./band_outcome.ts";
import { millimetres, type MoreColumn } from "./band_text.ts";
import { option } from "./command.ts";
import { correctOption, gateOption, methodOption, targetOption } from "./options.ts";
import { figure, type Row } from "./text.ts";

/** The report and `--json` have the rest. */
const PRINTED_STRAYS = 3;

export function fitOptions(): Option[] {
  return [
    methodOption(),
    correctOption(),
    gateOption(),
    option("--align", "find one shift and turn between the model's frame and the range's"),
    targetOption(),
  ];
}

export function describeFits(fits: Reconstruction[]): OwnOutcome {
  const worst = leastCertain(fits), { samples, thetaMax, alignment } = worst;
  const reach = thetaMax === undefined ? "" : `, up to θ = ${figure(thetaMax, 5)}°`;
  const scan: Row[] = [["Samples", `${count(samples.positions.length / 3)}${reach}`], alignmentRow(alignment)];
  return { before: [...scan, ...fits.length === 1 ? fitRows(worst) : []], columns: fitColumns(fits) };
}

export function estimateRow({ total, strayLevelDb }: ErrorEstimate): Row {
  return ["Estimated error", `${figure(total, 2)}; a stray signal of ${strayLevelDb.toFixed(0)} dB`];
}

export function alignmentRow(alignment: Alignment | undefined): Row {
  const turn = alignment?.rotation.map((angle) => angle.toFixed(2)).join(", ");
  return ["Alignment", alignment && `moved by ${millimetres(alignment.offset, 2)}, turned by (${turn})°`];
}

/** The lines of a lone fit. */
function fitRows(fit: Reconstruction): Row[] {
  const { residual, estimate, badReadings, poleSpread, corrections, strays, spreadDb } = fit;
  return [
    ["Bad readings", badReadings.length > 0 && `${badReadings.length}, left out`],
    ["Pole spread", poleSpread !== undefined && figure(poleSpread, 2)],
    ...removedRows(corrections),
    ...under("Strays", strays.slice(0, PRINTED_STRAYS).map(strayText)),
    ["Spread out", spreadDb !== undefined && `${spreadDb.toFixed(0)} dB that the model lacks, at no one place`],
    ["Residual", figure(residual)],
    estimateRow(estimate),
  ];
}

/** The columns that several fits add to the table of their figures. */
export function fitColumns(fits: Pick<Reconstruction, "estimate" | "corrections" | "strays">[]): MoreColumn[] {
  return [
    ["Est. error", fits.map(({ estimate }) => figure(estimate.total, 2))],
    ["Verdict", fits.map(({ estimate }) => estimate.verdict)],
    removedColumn(fits),
    ["Strongest stray", fits.map(({ strays: [strongest] }) => strongest && strayText(strongest))],
  ];
}

export function removedRows(corrections: Corrections): Row[] {
  return under("Removed", describeCorrections(corrections).map(([, size]) => size));
}

export function removedColumn(results: { corrections: Corrections }[]): MoreColumn {
  return ["Removed", results.map(({ corrections }) => Object.keys(corrections).join(", ") || undefined)];
}

function under(label: string, texts: string[]): Row[] {
  return texts.map((text, i) => [i === 0 ? label : "", text]);
}

function strayText({ position, levelDb, evidence }: Stray): string {
  return `${levelDb.toFixed(0)} dB at ${millimetres(position, 0)}${
    evidence ? `, evidence ${count(Math.round(evidence))}` : ""
  }`;
}
