import type { ComponentChildren, VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { CutSettings } from "../pattern/charts.ts";
import { snapCut } from "../pattern/cut.ts";
import { componentChoices, type Cut, type Pattern, type PatternFacts, stepOf } from "../pattern/pattern.ts";
import { Choice } from "./controls.tsx";

const RANGES = [20, 30, 40, 50, 60, 80, 100].map((range) => [range, `${range} dB`] as const);

/** Until the reader picks the components, they are each pattern's own. */
type Chosen = Partial<CutSettings> & Omit<CutSettings, "coPolarisation">;

/** The settings, and a way to change some. They outlast a change of pattern, if it offers the same components. */
export function useCutSettings(pattern: PatternFacts): [CutSettings, (change: Partial<CutSettings>) => void] {
  const { cuts, coPolarisation: own, peak, unit } = pattern;
  const [chosen, choose] = useState<Chosen>({ cuts, range: unit === "dBi" && peak > 18 ? 80 : 60 });
  const settings = useMemo(() => {
    const offered = componentChoices(pattern).find(([choice]) => choice === chosen.coPolarisation);
    return { ...chosen, coPolarisation: offered?.[0] ?? own };
  }, [pattern, chosen]);
  return [settings, (change) => choose({ ...chosen, ...change })];
}

interface CutControlsProps {
  pattern: Pattern;
  settings: CutSettings;
  onChange(change: Partial<CutSettings>): void;
  /** Further controls, which come first. */
  children?: ComponentChildren;
}

/** Chooses the two cuts, the components and the range of the plots. */
export function CutControls({ pattern, settings, onChange, children }: CutControlsProps): VNode {
  function setCut(index: number, cut: Cut): void {
    if (Number.isNaN(cut.angle)) return;
    onChange({ cuts: settings.cuts.with(index, snapCut(pattern, cut)) as [Cut, Cut] });
  }
  return (
    <div class="controls toolbar sticky wide">
      {children}
      {settings.cuts.map(({ fixed, angle }, i) => (
        <span key={i} class="controls">
          <Choice
            label={`Cut ${i + 1}`}
            value={fixed}
            choices={[["φ", "at φ"], ["θ", "at θ"]] as const}
            onChange={(fixed) => setCut(i, { fixed, angle: fixed === "θ" ? 90 : 0 })}
          />
          <input
            type="number"
            autocomplete="off"
            aria-label={`Angle of cut ${i + 1}`}
            value={Number(angle.toFixed(3))}
            step={stepOf(pattern, fixed)}
            onChange={(event) => setCut(i, { fixed, angle: event.currentTarget.valueAsNumber })}
          />°
        </span>
      ))}
      <Choice
        label="Components"
        value={settings.coPolarisation}
        choices={componentChoices(pattern)}
        onChange={(coPolarisation) => onChange({ coPolarisation })}
      />
      <Choice
        label="Range"
        value={settings.range}
        choices={RANGES}
        onChange={(range) => onChange({ range })}
      />
    </div>
  );
}
