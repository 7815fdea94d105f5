import type { Command } from "commander";
import { InputError } from "../lib/common/errors.ts";
import { formatFrequency } from "../lib/common/frequency.ts";
import { checkExtension, checkPaths } from "../lib/common/paths.ts";
import { type CertifiedGain, readPairGains, writeCertificate } from "../lib/reading/pairs.ts";
import { cableLossOption } from "./support/calibration.ts";
import { type CommonFlags, defineCommand, option, RepeatedOption } from "./support/command.ts";
import { type Outcome, Session } from "./support/session.ts";
import { listing, table } from "./support/text.ts";
import { decibels } from "./support/values.ts";

interface Flags extends CommonFlags {
  distance: string[];
  cableLoss?: number | string;
  uncertainty?: number;
  output?: string[];
}

const NAMES = ["A", "B", "C"];

/** A longer sweep is printed at evenly spread frequencies. */
const MOST_ROWS = 21;

export function gainCommand(): Command {
  return defineCommand({
    name: "gain",
    summary: "the gains of two like antennas, or of any three, from the transmission between them",
    operands: { "<pairs...>": "Touchstone files: one, or three in the order A with B, A with C, B with C" },
    options: [
      new RepeatedOption("--distance <r>", "between the phase centres: once, or for each pair").makeOptionMandatory(),
      cableLossOption(),
      option("--uncertainty <db>", "of each pair's transmission, for 95 %", decibels),
      new RepeatedOption("-o, --output <file.csv>", "the certificate of each antenna, in their order"),
    ],
    examples: [
      `nearfar gain ab.s2p --distance "3 m" -o horn.csv`,
      `nearfar gain ab.s2p ac.s2p bc.s2p --distance "3 m" --cable-loss 2.5 -o a.csv -o b.csv -o c.csv`,
    ],
  }).action((files: string[], flags: Flags) => Session.perform(flags, (session) => run(files, flags, session)));
}

async function run(files: string[], flags: Flags, session: Session): Promise<Outcome> {
  const { distance, cableLoss, uncertainty, output = [] } = flags;
  for (const path of output) checkExtension(path, "a certificate", ".csv");
  await checkPaths([...files, typeof cableLoss === "string" ? cableLoss : undefined], output);

  const antennas = await readPairGains(files, { distance, cableLoss, uncertainty, ...session.run });
  if (output.length > 0 && output.length !== antennas.length) {
    throw new InputError(`The gains are of ${antennas.length === 1 ? "one kind of antenna" : "three antennas"}.`, {
      remedy: `Give --output ${antennas.length === 1 ? "once" : "three times, for A, B and C"}.`,
    });
  }
  await session.guarded(async () => {
    for (const [i, path] of output.entries()) await writeCertificate(path, antennas[i]);
  });

  const described = antennas.map((gains, i) => ({ name: NAMES[i], output: output[i], results: gains.map(gainJson) }));
  const wrote = listing([["Wrote", output.join(", ") || undefined]]);
  return { json: { antennas: described }, text: `${gainTable(antennas)}\n\n${wrote}`.trim() };
}

function gainJson({ frequency, gainDbi, uncertaintyDb, mismatchDb }: CertifiedGain): object {
  return {
    frequency_hz: frequency,
    gain_dbi: gainDbi,
    uncertainty_db: uncertaintyDb,
    ...mismatchDb !== undefined && { mismatch_db: mismatchDb, ieee_gain_dbi: gainDbi + mismatchDb },
  };
}

function gainTable(antennas: CertifiedGain[][]): string {
  const [first] = antennas, shown = Math.min(MOST_ROWS, first.length);
  const rows = Array.from({ length: shown }, (_, row) => {
    const i = Math.round(row * (first.length - 1) / (shown - 1 || 1));
    const levels = [...antennas.map((gains) => gains[i].gainDbi), first[i].uncertaintyDb];
    return [formatFrequency(first[i].frequency), ...levels.map((level) => level.toFixed(2))];
  });
  const headings = antennas.map((_, i) => `Realised gain of ${NAMES[i]}/dBi`);
  return table([["Frequency", ...headings, "±/dB"], ...rows]);
}
