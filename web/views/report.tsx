import type { VNode } from "preact";
import { formatFrequency } from "../../lib/common/frequency.ts";
import type { KeyFigure, Report, Summary, Verdict } from "../content.ts";
import { BandView } from "./band.tsx";
import { BlockView } from "./block.tsx";

export function ReportView({ report: { summary, warnings, sections, version } }: { report: Report }): VNode {
  return (
    <>
      <header>
        <p class="byline">{byline(summary)}</p>
        <h1>{summary.title}</h1>
        <nav>{sections.map(({ title }, i) => <a key={title} href={`#section-${i + 1}`}>{title}</a>)}</nav>
      </header>
      <main>
        <KeyFigures figures={summary.figures} />
        {summary.limits && <VerdictView verdict={summary.limits} />}
        {summary.verdict && <VerdictView verdict={summary.verdict} />}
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
            <div class="columns">
              {blocks.map((block, k) =>
                block.type === "band" ? <BandView key={k} band={block.band} /> : <BlockView key={k} block={block} />
              )}
            </div>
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
export function byline({ kind, frequency, lastFrequency, port, created }: Summary): string {
  const band = [frequency, lastFrequency].flatMap((end) => end ? formatFrequency(end) : []).join(" to ");
  return [kind, band, port && `port ${port}`, `${created.slice(0, 16).replace("T", " ")} UTC`].filter(Boolean).join(
    " · ",
  );
}

export function VerdictView({ verdict: { tone, heading, text } }: { verdict: Verdict }): VNode {
  return (
    <p class={`verdict ${tone}`}>
      <strong>{heading}.</strong> {text}
    </p>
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
