import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { CutSettings } from "../pattern/charts.ts";
import { snapCut } from "../pattern/cut.ts";
import { componentChoices, type Cut, type Pattern, type PatternFacts, stepOf } from "../pattern/pattern.ts";
import { Choice } from "./controls.tsx";

const RANGES = [20, 30, 40, 50, 60, 80, 100].map((range) => [range, `${range} dB`] as const);

type Change = (change: Partial<CutSettings>) => void;

/**
 * The settings, and a way to change some. What the reader has not chosen is each pattern's own, so the cuts follow its
 * peak. A choice outlasts a change of pattern, if that offers the same components.
 */
export function useCutSettings(pattern: PatternFacts): [CutSettings, Change];
export function useCutSettings(pattern?: PatternFacts): [CutSettings | undefined, Change];
export function useCutSettings(pattern?: PatternFacts): [CutSettings | undefined, Change] {
  const [chosen, choose] = useState<Partial<CutSettings>>({});
  const settings = useMemo(() => {
    if (!pattern) return undefined;
    const offered = componentChoices(pattern).find(([choice]) => choice === chosen.coPolarisation);
    return {
      cuts: chosen.cuts ?? pattern.cuts,
      range: chosen.range ?? (pattern.unit === "dBi" && pattern.peak > 18 ? 80 : 60),
      coPolarisation: offered?.[0] ?? pattern.coPolarisation,
    };
  }, [pattern, chosen]);
  return [settings, (change) => choose({ ...chosen, ...change })];
}

interface CutControlsProps {
  pattern: Pattern;
  settings: CutSettings;
  onChange: Change;
}

/** Chooses the two cuts, the components and the range of the plots. */
export function CutControls({ pattern, settings, onChange }: CutControlsProps): VNode {
  function setCut(index: number, cut: Cut): void {
    if (Number.isNaN(cut.angle)) return;
    onChange({ cuts: settings.cuts.with(index, snapCut(pattern, cut)) as [Cut, Cut] });
  }
  return (
    <div class="controls toolbar sticky wide">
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
      <button type="button" disabled={settings.cuts === pattern.cuts} onClick={() => onChange({ cuts: undefined })}>
        Through the peak
      </button>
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
