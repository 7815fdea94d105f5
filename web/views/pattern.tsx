import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { CoPolarisation } from "../../lib/pattern/polarisation.ts";
import { beamChart, levelChart, phaseChart } from "../pattern/charts.ts";
import { componentNames, type Pattern } from "../pattern/pattern.ts";
import { lobeScene, type MapKind, sphereLevels } from "../pattern/sphere.ts";
import { drawSphereMap } from "../plots/sphere_map.tsx";
import { Choice } from "./controls.tsx";
import { CutControls, firstSettings } from "./cut_controls.tsx";
import { ChartFigure, Figure } from "./figure.tsx";
import { SceneFigure } from "./scene.tsx";

/** The cuts, the maps and the 3D view of a pattern, under one set of controls. */
export function PatternView({ pattern }: { pattern: Pattern }): VNode {
  const [settings, setSettings] = useState(firstSettings(pattern)), [kind, setKind] = useState<MapKind>("total");
  const { cuts, coPolarisation, range } = settings, [first, second] = componentNames(coPolarisation);
  const charts = useMemo(() => [
    ...cuts.map((cut) => levelChart(pattern, cut, 0, settings)),
    ...cuts.map((cut) => levelChart(pattern, cut, 1, settings)),
    ...cuts.map((cut) => beamChart(pattern, cut)),
    ...cuts.map((cut) => phaseChart(pattern, cut, settings)),
  ], [settings]);
  // The far side lobes that suit a cut would swell the 3D pattern into a ball, and wash out a map.
  const sphereRange = Math.max(20, range - 30), lobes = useMemo(() => lobeScene(pattern, sphereRange), [sphereRange]);
  const kinds: [MapKind, string][] = [["total", "Total"], ["first", first], ["second", second], [
    "axial-ratio",
    "Axial ratio",
  ]];
  if (pattern.reference) kinds.push(["difference", "Difference from the reference"]);
  const partial = pattern.quantity === "Level" ? "Level" : `Partial ${pattern.quantity.toLowerCase()}`;

  function map(title: string, kind: MapKind, components: CoPolarisation, controls?: VNode): VNode {
    return (
      <Figure
        title={title}
        draw={(width) => drawSphereMap(sphereLevels(pattern, kind, components, sphereRange), width)}
        inputs={[kind, components, sphereRange]}
      >
        {controls}
      </Figure>
    );
  }

  return (
    <>
      <CutControls pattern={pattern} settings={settings} onChange={setSettings} />
      {charts.map((chart, i) => <ChartFigure key={i} chart={chart} />)}
      {map(
        `Whole sphere: ${
          kinds.find(([value]) => value === kind)![1].replace(/^[A-Z]/, (letter) => letter.toLowerCase())
        }`,
        kind,
        coPolarisation,
        <div class="controls">
          <Choice label="Map" value={kind} choices={kinds} onChange={setKind} />
        </div>,
      )}
      <SceneFigure title="3D pattern" scene={lobes} />
      {map(`${partial}, θ component`, "first", "theta")}
      {map(`${partial}, φ component`, "second", "theta")}
    </>
  );
}
