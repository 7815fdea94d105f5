import type { VNode } from "preact";
import type { KeyFigure, Report, Summary, Verdict } from "../content.ts";
import { frequencyRange, timeText } from "../format.ts";
import { BandView } from "./band.tsx";
import { BlockView } from "./block.tsx";
import { OpenableBand, Prose } from "./prose.tsx";

export function ReportView({ report: { summary, warnings, sections, version } }: { report: Report }): VNode {
  const band = sections.flatMap(({ blocks }) => blocks).find((block) => block.type === "band")?.band;
  return (
    <OpenableBand.Provider value={band}>
      <header>
        <p class="byline">{byline(summary)}</p>
        <h1>{summary.title}</h1>
        {summary.labels && (
          <dl class="labels">
            {summary.labels.map(([name, value]) => (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{value}</dd>
              </div>
            ))}
          </dl>
        )}
        <nav>{sections.map(({ title }, i) => <a key={title} href={`#section-${i + 1}`}>{title}</a>)}</nav>
      </header>
      <main>
        <KeyFigures figures={summary.figures} />
        {summary.limits && <VerdictView verdict={summary.limits} />}
        {summary.verdict && <VerdictView verdict={summary.verdict} />}
        {warnings.length > 0 && (
          <div class="verdict caution">
            <strong>{warnings.length > 1 ? "Warnings" : "Warning"}</strong>
            <ul>
              {warnings.map((warning) => (
                <li key={warning}>
                  <Prose text={warning} />
                </li>
              ))}
            </ul>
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
        {summary.labels && (
          <p class="signature">{["Approved by", "Signature", "Date"].map((name) => <span key={name}>{name}</span>)}</p>
        )}
        Made by nearfar{" "}
        {version}. θ is measured from +z, and φ from +x towards +y. The time factor is exp(+jωt). End of the report.
      </footer>
    </OpenableBand.Provider>
  );
}

/** The kind of a report, its frequency and its date. */
export function byline({ kind, frequency, lastFrequency, port, created }: Summary): string {
  const band = frequencyRange([frequency, lastFrequency]);
  return [kind, band, port && `port ${port}`, timeText(created)].filter(Boolean).join(
    " · ",
  );
}

export function VerdictView({ verdict: { tone, heading, text } }: { verdict: Verdict }): VNode {
  return (
    <p class={`verdict ${tone}`}>
      <strong>{heading}.</strong> <Prose text={text} />
    </p>
  );
}

export function KeyFigures({ figures }: { figures: KeyFigure[] }): VNode {
  return (
    <dl class="key-figures">
      {figures.map(({ name, value, detail, caveat }) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
          {detail && (
            <dd class="detail">
              <Prose text={detail} />
            </dd>
          )}
          {caveat && <dd class="caveat">{caveat}</dd>}
        </div>
      ))}
    </dl>
  );
}
