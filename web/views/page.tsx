import type { VNode } from "preact";
import type { Page } from "../content.ts";
import { IndexView, ServerHeader } from "./index.tsx";
import { OverlayView } from "./overlay.tsx";
import { ReportView, VerdictView } from "./report.tsx";

/** The root of every page, rendered first to text and then again in the browser. */
export function PageView({ page }: { page: Page }): VNode {
  switch (page.view) {
    case "report":
      return <ReportView report={page.report} />;
    case "index":
      return <IndexView folder={page.folder} listings={page.listings} />;
    case "notice":
      return (
        <>
          <ServerHeader title={page.title} />
          <VerdictView verdict={page.verdict} />
        </>
      );
    case "overlay":
      return <OverlayView listings={page.listings} choices={page.choices} />;
  }
}
