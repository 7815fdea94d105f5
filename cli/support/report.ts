import type * as Reports from "../../web/mod.ts";
import { typedFlags } from "./command.ts";
import type { Session } from "./session.ts";

/** The report writers, which are slow to load and so are loaded only for `--report`. */
export function loadReports(): Promise<typeof Reports> {
  return import("../../web/mod.ts");
}

/** What a report says that it was made from. `inputs` names each file by its role. */
export function provenance(
  inputs: Record<string, string | undefined>,
  flags: object,
  session: Session,
): Reports.ReportOptions {
  return { inputs, options: typedFlags(flags), warnings: session.warnings, ...session.run };
}
