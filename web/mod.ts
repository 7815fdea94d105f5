/**
 * Reports: each is one HTML file that needs no network.
 *
 * ```ts
 * import { writeReport } from "nearfar/report";
 *
 * await writeReport("report.html", fit, { title: "Blade antenna, run 4" });
 * ```
 *
 * @module
 */

export { type BandReportOptions, writeBandReport } from "./reports/band/report.ts";
export { writeCaseReport } from "./reports/case.ts";
export { type FieldOrigin, type PatternReportOptions, writePatternReport } from "./reports/pattern.ts";
export { writePlacementReport } from "./reports/placements.ts";
export { type PlanReportOptions, writePlanReport } from "./reports/plan.ts";
export { type FitReportOptions, writeReport } from "./reports/reconstruction.ts";
export { writeStudyReport } from "./reports/study.ts";
export type { ResultOrigin } from "./reports/trust.ts";
export type { ReportOptions } from "./reports/write.ts";
export { type ReportServer, type ServeOptions, serveReports } from "./server.ts";
