import type * as Reports from "../../web/mod.ts";
import { refuseIdle, typedFlags } from "./command.ts";
import type { ReportFlags } from "./options.ts";
import { checkExtension } from "./paths.ts";
import type { Session } from "./session.ts";

/** Refuses a report that is not named as one, and a title without a report. */
export function checkReport(flags: ReportFlags): void {
  checkExtension(flags.report, "a report", ".html", ".htm");
  if (flags.report === undefined) refuseIdle(flags, ["title"], "without --report");
}

/** The report writers, which are slow to load and so are loaded only for `--report`. */
export function loadReports(): Promise<typeof Reports> {
  return import("../../web/mod.ts");
}

/** What a report says that it was made from. `inputs` names each file by its role. */
export function provenance(
  inputs: Record<string, string | undefined>,
  { title, ...flags }: ReportFlags,
  session: Session,
): Reports.ReportOptions {
  return { title, inputs, options: typedFlags(flags), warnings: session.warnings, ...session.run };
}
