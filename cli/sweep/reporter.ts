/** A sweep's pages, which list the flags that it was given. */
import { dirname, relative } from "node:path";
import type { SweepFolder } from "../../lib/sweep/folder.ts";
import type { Reporter } from "../../lib/sweep/jobs.ts";
import { loadReports, provenance } from "../support/report.ts";
import type { Session } from "../support/session.ts";

export function reporterOf({ manifest }: SweepFolder, session: Session): Reporter {
  const { caseFile, sampleFiles, settings } = manifest.task;
  return {
    async fit(path, fit, { band, samplesFile, nextPoints }): Promise<void> {
      const flags = { ...settings, title: undefined, report: undefined, frequency: undefined };
      const files = {
        Basis: fit.basis.file,
        Samples: samplesFile,
        Reference: flags.reference,
        Isolated: flags.isolated,
      };
      await (await loadReports()).writeReport(path, fit, {
        reference: band.results[0].reference,
        gain: band.results[0].calibration,
        coPolarisation: flags.coPol,
        nextPoints,
        ...provenance(files, flags, session),
      });
    },

    async band(path, band, { frequencies, warnings }): Promise<void> {
      const origins = frequencies.flatMap(({ fits }) => fits)
        .map((fit) => ({ ...fit, report: relative(dirname(path), fit.report).replaceAll("\\", "/") }));
      const failures = frequencies.flatMap(({ frequency, failure }) =>
        failure === undefined ? [] : { frequency, failure }
      );
      const made = provenance({ Case: caseFile, Samples: sampleFiles.join(", ") }, settings, session);
      await (await loadReports()).writeSweepReport(path, {
        rows: [
          ...failures,
          ...origins.map((fit, i) => ({
            ...fit,
            frequency: band.results[i].frequency!,
            directivityDbi: band.results[i].figures.directivityDbi.value,
            gainDbi: band.results[i].gainDbi?.value,
            estimatedError: fit.estimate.total,
            verdict: fit.estimate.verdict,
          })),
        ],
      }, { ...made, warnings });
    },
  };
}
