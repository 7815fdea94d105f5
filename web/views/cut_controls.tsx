import type { ComponentChildren, VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { CutSettings } from "../pattern/charts.ts";
import { snapCut } from "../pattern/cut.ts";
import { componentChoices, type Cut, type Pattern, type PatternFacts, stepOf } from "../pattern/pattern.ts";
import { Choice } from "./controls.tsx";

const RANGES = [20, 30, 40, 50, 60, 80, 100].map((range) => [range, `${range} dB`] as const);

/** What the reader has chosen. It outlasts a change of pattern, but for components that the new one does not offer. */
export function useCutSettings(pattern: PatternFacts): [CutSettings, (settings: CutSettings) => void] {
  const { cuts, coPolarisation, peak, unit } = pattern;
  const [chosen, choose] = useState<CutSettings>({
    cuts,
    coPolarisation,
    range: unit === "dBi" && peak > 18 ? 80 : 60,
  });
  const settings = useMemo(() => {
    const offered = componentChoices(pattern).some(([choice]) => choice === chosen.coPolarisation);
    return offered ? chosen : { ...chosen, coPolarisation };
  }, [pattern, chosen]);
  return [settings, choose];
}

interface CutControlsProps {
  pattern: Pattern;
  settings: CutSettings;
  onChange(settings: CutSettings): void;
  /** Further controls, which come first. */
  children?: ComponentChildren;
}

/** Chooses the two cuts, the components and the range of the plots. */
export function CutControls({ pattern, settings, onChange, children }: CutControlsProps): VNode {
  function setCut(index: number, cut: Cut): void {
    if (Number.isNaN(cut.angle)) return;
    onChange({ ...settings, cuts: settings.cuts.with(index, snapCut(pattern, cut)) as [Cut, Cut] });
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
        onChange={(coPolarisation) => onChange({ ...settings, coPolarisation })}
      />
      <Choice
        label="Range"
        value={settings.range}
        choices={RANGES}
        onChange={(range) => onChange({ ...settings, range })}
      />
    </div>
  );
}
