/** A page as one HTML file that needs nothing else, and the way back from that file to its data. */

import { createHash } from "node:crypto";
import { renderToString } from "preact-render-to-string";
import type { Page, Summary } from "./content.ts";
import { timeText } from "./format.ts";
import bundle from "./generated/page.js" with { type: "text" };
import { pack, unpack } from "./pack.ts";
import styles from "./report.css" with { type: "text" };
import { PageView } from "./views/page.tsx";

// Either sequence would change where the HTML parser ends the element.
const script = bundle.replace(/<(?=\/script|!--)/gi, "\\x3c");

export function renderDocument(page: Page): string {
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`,
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    ...page.view === "index" ? ["connect-src 'self'"] : [],
  ];
  return `<!doctype html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
${page.view === "report" ? embed("summary", page.report.summary) : ""}
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
${renderToString(<title>{titleOf(page)} · nearfar</title>)}
<style>${styles}${page.view === "report" ? runningFoot(page.report.summary) : ""}</style>
</head>
<body>
<div id="root">${renderToString(<PageView page={page} />)}</div>
${embed("page", page)}
<script type="module">${script}</script>
</body>
</html>
`;
}

/** What ties each printed page to its report. Only letters and digits stand in the style sheet as they are. */
function runningFoot({ title, created }: Summary): string {
  const text = `${[...title].slice(0, 80).join("")} · ${timeText(created)}`;
  const escaped = text.replace(/[^a-z\d]/giu, (character) => `\\${character.codePointAt(0)!.toString(16)} `);
  return `@page { @bottom-left { content: "${escaped}"; } }`;
}

function titleOf(page: Page): string {
  if (page.view === "report") return page.report.summary.title;
  return page.view === "index" ? page.folder : page.view === "notice" ? page.title : "Overlay";
}

/** A report's "summary" opens its file, so that a list of reports need not read them whole. */
type Embedded = "summary" | "page";

function opening(name: Embedded): string {
  return `<script type="application/json" id="nearfar-${name}">`;
}

function embed(name: Embedded, data: unknown): string {
  return `${opening(name)}${pack(data)}</script>`;
}

/** Whether the start of a file is that of a report. */
export function opensAsReport(head: string): boolean {
  return head.includes(opening("summary"));
}

/** Whether the end of a report's file is missing. */
export function isCutOff(tail: string): boolean {
  return !tail.includes("</html>");
}

/** The data embedded in a document, or undefined if they are missing or damaged. */
export function readEmbedded(html: string, name: Embedded): unknown {
  const start = html.indexOf(opening(name)), end = html.indexOf("</script>", start);
  if (start < 0 || end < 0) return undefined;
  try {
    return unpack(html.slice(start + opening(name).length, end));
  } catch {
    return undefined;
  }
}
