import { group, max, sort } from "d3";
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Listing, PatternChoice } from "../content.ts";
import { frequencyRange } from "../format.ts";
import { nearestPair } from "../overlay.ts";
import { cutAxis, type CutSettings } from "../pattern/charts.ts";
import { cutName, levels, snapCut, traceCut } from "../pattern/cut.ts";
import { shadingOn } from "../pattern/doubt.ts";
import { expand } from "../pattern/gridded.ts";
import { componentNames, type Cut, levelDomain, type Pattern } from "../pattern/pattern.ts";
import type { Chart, Series } from "../plots/chart.tsx";
import { BLUE, VERMILION } from "../plots/colours.ts";
import { Mark } from "../plots/legend.tsx";
import { Choice } from "./controls.tsx";
import { CutControls, useCutSettings } from "./cut_controls.tsx";
import { ChartFigure } from "./figure.tsx";
import { ListingView, ServerHeader } from "./index.tsx";

const LOOKS = [{ colour: BLUE, style: "solid" }, { colour: VERMILION, style: "dashed" }] as const;

interface OverlayProps {
  listings: Listing[];
  /** The patterns of each report. */
  choices: PatternChoice[][];
}

/** The same cuts of two reports, drawn together. */
export function OverlayView({ listings, choices }: OverlayProps): VNode {
  const [chosen, choose] = useState(() => nearestPair(choices));
  const patterns = useMemo(() => chosen.map(({ pattern }) => "field" in pattern ? expand(pattern) : pattern), [chosen]);
  const [settings, setSettings] = useCutSettings(patterns[0]);
  const charts = useMemo(
    () =>
      (["total", 0, 1] as const).flatMap((component) =>
        settings.cuts.map((cut) => overlayChart(listings, patterns, cut, component, settings))
      ),
    [patterns, settings],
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
            <svg width="30" height="10" role="img" aria-label={`The ${LOOKS[i].style} trace`}>
              <Mark {...LOOKS[i]} line="M0 5h30" places={[]} />
            </svg>
          </ListingView>
        ))}
        <div class="columns">
          <CutControls pattern={patterns[0]} settings={settings} onChange={setSettings} />
          {charts.map((chart, i) => <ChartFigure key={i} chart={chart} />)}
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

function overlayChart(
  listings: Listing[],
  patterns: Pattern[],
  cut: Cut,
  component: 0 | 1 | "total",
  { coPolarisation, range }: CutSettings,
): Chart {
  const [first, second] = patterns, alike = first.quantity === second.quantity;
  const sameTitle = listings[0].summary.title === listings[1].summary.title;
  const names = listings.map(({ path, summary }) => sameTitle ? `${summary.title} (${path})` : summary.title);
  const subjects = patterns.map(({ polarAxis }) =>
    component === "total" ? "Total" : componentNames(coPolarisation, polarAxis)[component]
  );
  const series = patterns.map((pattern, i): Series => {
    // The second pattern's grid may lack this cut, and its axis may differ; its legend then says what is drawn.
    const own = snapCut(pattern, cut), trace = traceCut(pattern, own, coPolarisation);
    const notes = [
      pattern.label,
      !alike && `${pattern.quantity.toLowerCase()} in ${pattern.unit}`,
      cutName(own) !== cutName(cut) && cutName(own),
      subjects[i] !== subjects[0] && subjects[i],
    ];
    return {
      name: [names[i], ...notes].filter(Boolean).join(", "),
      ...LOOKS[i],
      x: trace.x,
      y: levels(trace, component),
    };
  });
  return {
    title: `${subjects[0]}, ${cutName(cut)}`,
    x: cutAxis(cut, { floor: first.floor && second.floor }),
    y: {
      label: alike ? first.quantity : "Level",
      unit: first.unit === second.unit ? first.unit : "dB",
      domain: levelDomain(max(patterns, ({ peak }) => peak)!, range),
    },
    series: series.reverse(),
    shaded: patterns.flatMap((pattern, i) =>
      shadingOn(pattern, cut, LOOKS[i].colour).map((shading) => ({ ...shading, name: `${shading.name}: ${names[i]}` }))
    ),
  };
}
