import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { CoPolarisation } from "../../lib/pattern/polarisation.ts";
import { uncapitalised } from "../format.ts";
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
import { componentNames, componentsOf, type Pattern, titled } from "../pattern/pattern.ts";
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

  const { held, unseen } = pattern, kinds: [MapKind, string][] = [["total", "Total"]];
  if (held?.length !== 0) kinds.push(["first", first], ["second", second]);
  // The levels of the two hands give the ellipse's shape, and those of any other pair do not.
  if (!unseen?.polarisation && (held?.some((own) => own === "rhcp" || own === "lhcp") ?? true)) {
    kinds.push(["axial-ratio", "Axial ratio"]);
  }
  if (pattern.reference) kinds.push(["difference", "Difference from the reference"]);
  const [kind, kindName] = kinds.find(([value]) => value === chosenKind) ?? kinds[0];
  const hasSpherical = held?.some((own) => own === "theta" || own === "phi") ?? true;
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
        `${extent}: ${uncapitalised(kindName)}`,
        kind,
        coPolarisation,
        <div class="controls">
          <Choice label="Map" value={kind} choices={kinds} onChange={setKind} />
        </div>,
      )}
      <SceneFigure title={titled("3D pattern", pattern)} scene={lobes} />
      {hasSpherical && map(`${partial}, θ component`, "first", "theta")}
      {hasSpherical && map(`${partial}, φ component`, "second", "theta")}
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
    ...componentsOf(pattern).flatMap((component) => cuts.map((cut) => levelChart(pattern, cut, component, settings))),
    ...cuts.map((cut) => beamChart(pattern, cut)),
    ...pattern.unseen?.phase ? [] : cuts.map((cut) => phaseChart(pattern, cut, settings)),
  ];
}
