import assert from "node:assert/strict";
import { join } from "node:path";
import type { Block, Report } from "../../web/content.ts";
import { readEmbedded } from "../../web/document.tsx";

/** A written report: its size, the text that a reader with no scripts sees, and its blocks. */
export async function written(write: (path: string) => Promise<void>) {
  const folder = await Deno.makeTempDir(), path = join(folder, "report.html");
  try {
    await write(path);
    const html = await Deno.readTextFile(path),
      markup = html.slice(html.indexOf("<body>"), html.indexOf('<script type="application/json" id="nearfar-page"'));
    assert.doesNotMatch(markup.replace(/"data:[^"]*"/g, ""), /NaN|Infinity|undefined/);
    const blocks = (readEmbedded(html, "page") as { report: Report }).report.sections.flatMap((section) =>
      section.blocks
    );
    return {
      bytes: (await Deno.stat(path)).size,
      html,
      markup,
      text: markup.replace(/(<[^>]*>|\u00a0)+/g, " "),
      chart: (title: string) =>
        blocks.flatMap((block) => block.type === "chart" && block.chart.title.startsWith(title) ? block.chart : [])[0],
      table: (title: string) =>
        blocks.flatMap((block) => block.type === "table" && block.table.title.endsWith(title) ? block.table : [])[0],
      block: <T extends Block["type"]>(type: T) =>
        blocks.find((block): block is Extract<Block, { type: T }> => block.type === type)!,
    };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
