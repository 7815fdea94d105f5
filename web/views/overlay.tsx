import { group, sort } from "d3";
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Listing, PatternChoice } from "../content.ts";
import { frequencyRange } from "../format.ts";
import { nearestPair } from "../overlay.ts";
import { expand } from "../pattern/gridded.ts";
import { overlayCharts, overlayLook } from "../pattern/overlay.ts";
import type { Pattern } from "../pattern/pattern.ts";
import { Mark } from "../plots/legend.tsx";
import { Choice } from "./controls.tsx";
import { CutControls, useCutSettings } from "./cut_controls.tsx";
import { ChartFigure } from "./figure.tsx";
import { ListingView, ServerHeader } from "./index.tsx";

/** The same cuts of several patterns, under one set of controls. They follow the peak of the first. */
export function OverlayPlots({ patterns }: { patterns: (Pattern | undefined)[] }): VNode {
  const first = patterns.find(Boolean)!, [settings, setSettings] = useCutSettings(first);
  const charts = useMemo(() => overlayCharts(patterns, settings), [patterns, settings]);
  return (
    <>
      <CutControls pattern={first} settings={settings} onChange={setSettings} />
      {charts.map((chart, i) => <ChartFigure key={i} chart={chart} />)}
    </>
  );
}

interface OverlayProps {
  listings: Listing[];
  /** The patterns of each report. */
  choices: PatternChoice[][];
}

/** The same cuts of two reports, drawn together. */
export function OverlayView({ listings, choices }: OverlayProps): VNode {
  const [chosen, choose] = useState(() => nearestPair(choices));
  const sameTitle = listings[0].summary.title === listings[1].summary.title;
  const names = listings.map(({ path, summary }) => sameTitle ? `${summary.title} (${path})` : summary.title);
  const patterns = useMemo(
    () => chosen.map(({ pattern }, i) => ({ ..."field" in pattern ? expand(pattern) : pattern, name: names[i] })),
    [chosen],
  );
  return (
    <>
      <ServerHeader title="Two reports overlaid" />
      <main>
        {listings.map((listing, i) => (
          <ListingView
            key={i}
            listing={listing}
            controls={
              <PatternControls
                choices={choices[i]}
                chosen={chosen[i]}
                onChange={(choice) => choose(chosen.with(i, choice))}
              />
            }
          >
            <svg width="30" height="10" role="img" aria-label={`The ${overlayLook(i, 2).style} trace`}>
              <Mark {...overlayLook(i, 2)} line="M0 5h30" places={[]} />
            </svg>
          </ListingView>
        ))}
        <div class="columns">
          <OverlayPlots patterns={patterns} />
        </div>
      </main>
    </>
  );
}

interface PatternControlsProps {
  choices: PatternChoice[];
  chosen: PatternChoice;
  onChange(choice: PatternChoice): void;
}

/** Chooses the frequency and the port of one report, if it has several. */
function PatternControls({ choices, chosen, onChange }: PatternControlsProps): VNode {
  const byFrequency = sort(group(choices, ({ frequency }) => frequency), ([frequency]) => frequency);
  const frequencies = byFrequency.map(([frequency, there]) =>
    [there.find(({ port }) => port === chosen.port) ?? there[0], frequencyRange([frequency])] as const
  );
  const ports = choices.filter(({ frequency }) => frequency === chosen.frequency)
    .map((choice) => [choice, choice.port ?? ""] as const);
  return (
    <div class="controls">
      {frequencies.length > 1 && <Choice label="Frequency" value={chosen} choices={frequencies} onChange={onChange} />}
      {ports.length > 1 && <Choice label="Port" value={chosen} choices={ports} onChange={onChange} />}
    </div>
  );
}
