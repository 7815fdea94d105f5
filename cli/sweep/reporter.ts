/** A sweep's pages, which list the flags that it was given. */
import { dirname, relative } from "node:path";
import type { SweepFolder } from "../../lib/sweep/folder.ts";
import type { Reporter } from "../../lib/sweep/jobs.ts";
import { fitSettings } from "../../lib/sweep/settings.ts";
import { loadReports } from "../../lib/job/report.ts";
import { provenance } from "../support/report.ts";
import type { Session } from "../support/session.ts";

export function reporterOf({ manifest }: SweepFolder, session: Session): Reporter {
  const { caseFile, sampleFiles, settings } = manifest.task;
  return {
    async fit(path, fit, { band, samplesFile, nextPoints }): Promise<void> {
      const flags = fitSettings(settings);
      const files = {
        Basis: fit.basis.file,
        Samples: samplesFile,
        Reference: flags.reference,
        Isolated: flags.isolated,
      };
      await (await loadReports()).writeReport(path, fit, { band, nextPoints, ...provenance(files, flags, session) });
    },

    async band(path, band, { frequencies, warnings }): Promise<void> {
      const origins = frequencies.flatMap(({ fits }) => fits)
        .map((fit) => ({ ...fit, report: relative(dirname(path), fit.report).replaceAll("\\", "/") }));
      const failures = frequencies.flatMap(({ frequency, failure }) =>
        failure === undefined ? [] : { frequency, failure }
      );
      const made = provenance({ Case: caseFile, Samples: sampleFiles.join(", ") }, settings, session);
      await (await loadReports()).writeBandReport(path, band, { kind: "Sweep", origins, failures, ...made, warnings });
    },
  };
}
