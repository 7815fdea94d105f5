import type { VNode } from "preact";
import { formatFrequency } from "../../lib/common/frequency.ts";
import type { Block, KeyFigure, Report, Summary } from "../content.ts";
import { drawScatter } from "../plots/scatter.tsx";
import { ChartFigure, Figure } from "./figure.tsx";
import { PatternView } from "./pattern.tsx";
import { ScanView } from "./scan.tsx";
import { ModelFigures } from "./scene.tsx";
import { TableView } from "./table.tsx";

export function ReportView({ report: { summary, warnings, sections, version } }: { report: Report }): VNode {
  const { verdict } = summary;
  return (
    <>
      <header>
        <p class="byline">{byline(summary)}</p>
        <h1>{summary.title}</h1>
        <nav>{sections.map(({ title }, i) => <a key={title} href={`#section-${i + 1}`}>{title}</a>)}</nav>
      </header>
      <main>
        <KeyFigures figures={summary.figures} />
        {verdict && (
          <p class={`verdict ${verdict.tone}`}>
            <strong>{verdict.heading}.</strong> {verdict.text}
          </p>
        )}
        {warnings.length > 0 && (
          <div class="verdict caution">
            <strong>{warnings.length > 1 ? "Warnings" : "Warning"}</strong>
            <ul>{warnings.map((warning) => <li key={warning}>{warning}</li>)}</ul>
          </div>
        )}
        {sections.map(({ title, note, blocks }, i) => (
          <section key={title} id={`section-${i + 1}`}>
            <h2>{title}</h2>
            {note && <p class="note">{note}</p>}
            <div class="columns">{blocks.map((block, k) => <BlockView key={k} block={block} />)}</div>
          </section>
        ))}
      </main>
      <footer>
        Made by nearfar {version}. θ is measured from +z, and φ from +x towards +y. The time factor is exp(+jωt).
      </footer>
    </>
  );
}

/** The kind of a report, its frequency and its date. */
export function byline({ kind, frequency, created }: Summary): string {
  return [kind, frequency && formatFrequency(frequency), `${created.slice(0, 16).replace("T", " ")} UTC`].filter(
    Boolean,
  ).join(
    " · ",
  );
}

export function KeyFigures({ figures }: { figures: KeyFigure[] }): VNode {
  return (
    <dl class="key-figures">
      {figures.map(({ name, value, detail }) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
          {detail && <dd class="detail">{detail}</dd>}
        </div>
      ))}
    </dl>
  );
}

function BlockView({ block }: { block: Block }): VNode {
  switch (block.type) {
    case "table":
      return <TableView table={block.table} />;
    case "chart":
      return <ChartFigure chart={block.chart} />;
    case "scatter":
      return (
        <Figure
          title={block.scatter.title}
          draw={(width) => drawScatter(block.scatter, width)}
          inputs={[block]}
        />
      );
    case "scene":
      return <ModelFigures title={block.title} scene={block.scene} />;
    case "pattern":
      return <PatternView pattern={block.pattern} />;
    case "scan":
      return <ScanView scan={block.scan} />;
  }
}
