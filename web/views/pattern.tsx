import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { CoPolarisation } from "../../lib/pattern/polarisation.ts";
import {
  asPolar,
  beamChart,
  type CutSettings,
  levelChart,
  phaseChart,
  polarChart,
  polarRange,
} from "../pattern/charts.ts";
import { expand, type GriddedPattern } from "../pattern/gridded.ts";
import { componentNames, type Pattern, titled } from "../pattern/pattern.ts";
import { portsChart } from "../pattern/ports.ts";
import { lobeScene, type MapKind, sphereLevels } from "../pattern/sphere.ts";
import type { Chart } from "../plots/chart.tsx";
import { drawSphereMap } from "../plots/sphere_map.tsx";
import { Choice } from "./controls.tsx";
import { CutControls, useCutSettings } from "./cut_controls.tsx";
import { ChartFigure, Figure } from "./figure.tsx";
import { SceneFigure } from "./scene.tsx";

/** The cuts, the maps and the 3D view of a pattern, under one set of controls. */
export function PatternView({ pattern: stored }: { pattern: GriddedPattern }): VNode {
  const pattern = useMemo(() => expand(stored), [stored]);
  const [settings, setSettings] = useCutSettings(pattern);
  return (
    <>
      <CutControls pattern={pattern} settings={settings} onChange={setSettings} />
      <PatternPlots pattern={pattern} settings={settings} />
    </>
  );
}

interface PlotsProps {
  pattern: Pattern;
  settings: CutSettings;
  /** Those of which the pattern is the best. Its cuts are then theirs, since it has no phase or beam of its own. */
  ports?: Pattern[];
}

export function PatternPlots({ pattern, settings, ports }: PlotsProps): VNode {
  const [chosenKind, setKind] = useState<MapKind>("total");
  const { coPolarisation, range } = settings, [first, second] = componentNames(coPolarisation, pattern.polarAxis);
  const charts = useMemo(() => cutCharts({ pattern, settings, ports }), [pattern, settings]);
  // The far side lobes that suit a cut would swell the 3D pattern into a ball, and wash out a map.
  const sphereRange = Math.max(20, range - 30);
  const lobes = useMemo(() => lobeScene(pattern, sphereRange), [pattern, sphereRange]);

  const kinds: [MapKind, string][] = [
    ["total", "Total"],
    ["first", first],
    ["second", second],
  ];
  if (!pattern.unseen?.polarisation) kinds.push(["axial-ratio", "Axial ratio"]);
  if (pattern.reference) kinds.push(["difference", "Difference from the reference"]);
  const [kind, kindName] = kinds.find(([value]) => value === chosenKind) ?? kinds[0];
  const extent = pattern.floor ? "Above the floor" : "Whole sphere";
  const partial = pattern.unit !== "dBi" ? pattern.quantity : `Partial ${pattern.quantity.toLowerCase()}`;

  function map(title: string, kind: MapKind, components: CoPolarisation, controls?: VNode): VNode {
    return (
      <Figure
        title={titled(title, pattern)}
        draw={(width) => drawSphereMap(sphereLevels(pattern, kind, components, sphereRange), width)}
        inputs={[pattern, kind, components, sphereRange]}
      >
        {controls}
      </Figure>
    );
  }

  return (
    <>
      {charts.map((chart, i) => <ChartFigure key={i} chart={chart} />)}
      {map(
        `${extent}: ${kindName.replace(/^[A-Z]/, (letter) => letter.toLowerCase())}`,
        kind,
        coPolarisation,
        <div class="controls">
          <Choice label="Map" value={kind} choices={kinds} onChange={setKind} />
        </div>,
      )}
      <SceneFigure title={titled("3D pattern", pattern)} scene={lobes} />
      {map(`${partial}, θ component`, "first", "theta")}
      {map(`${partial}, φ component`, "second", "theta")}
    </>
  );
}

function cutCharts({ pattern, settings, ports }: PlotsProps): Chart[] {
  const { cuts, range } = settings;
  if (ports) {
    return [
      ...cuts.map((cut) => asPolar(portsChart(pattern, ports, cut, "Polar cut (total)", polarRange(range)), cut)),
      ...cuts.map((cut) => portsChart(pattern, ports, cut, "Total", range)),
    ];
  }
  return [
    ...cuts.map((cut) => polarChart(pattern, cut, settings)),
    ...cuts.map((cut) => levelChart(pattern, cut, 0, settings)),
    ...cuts.map((cut) => levelChart(pattern, cut, 1, settings)),
    ...cuts.map((cut) => beamChart(pattern, cut)),
    ...cuts.map((cut) => phaseChart(pattern, cut, settings)),
  ];
}
