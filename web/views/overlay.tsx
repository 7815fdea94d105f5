import { max } from "d3";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Listing } from "../content.ts";
import { cutAxis, type CutSettings } from "../pattern/charts.ts";
import { cutName, levels, snapCut, traceCut } from "../pattern/cut.ts";
import { shadingOn } from "../pattern/doubt.ts";
import { componentNames, type Cut, levelDomain, type Pattern } from "../pattern/pattern.ts";
import type { Chart, Series } from "../plots/chart.tsx";
import { BLUE, VERMILION } from "../plots/colours.ts";
import { Mark } from "../plots/legend.tsx";
import { CutControls, useCutSettings } from "./cut_controls.tsx";
import { ChartFigure } from "./figure.tsx";
import { ListingView, ServerHeader } from "./index.tsx";

const LOOKS = [{ colour: BLUE, style: "solid" }, { colour: VERMILION, style: "dashed" }] as const;

interface OverlayProps {
  listings: Listing[];
  patterns: Pattern[];
}

/** The same cuts of two reports, drawn together. */
export function OverlayView({ listings, patterns }: OverlayProps): VNode {
  const [settings, setSettings] = useCutSettings(patterns[0]);
  const charts = useMemo(
    () =>
      ([0, 1] as const).flatMap((component) =>
        settings.cuts.map((cut) => overlayChart({ listings, patterns }, cut, component, settings))
      ),
    [settings],
  );
  return (
    <>
      <ServerHeader title="Two reports overlaid" />
      <main>
        {listings.map((listing, i) => (
          <ListingView key={i} listing={listing}>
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

function overlayChart(
  { listings, patterns }: OverlayProps,
  cut: Cut,
  component: 0 | 1,
  { coPolarisation, range }: CutSettings,
): Chart {
  const [first, second] = patterns, alike = first.quantity === second.quantity;
  const sameTitle = listings[0].summary.title === listings[1].summary.title;
  const names = listings.map(({ path, summary }) => sameTitle ? `${summary.title} (${path})` : summary.title);
  const subjects = patterns.map(({ polarAxis }) => componentNames(coPolarisation, polarAxis)[component]);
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
