import { range } from "d3";
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { BandPatterns } from "../content.ts";
import { expand } from "../pattern/gridded.ts";
import { maskChart } from "../pattern/mask.ts";
import { BEST, bestOf, SUM } from "../pattern/ports.ts";
import { BlockView } from "./block.tsx";
import { Choice } from "./controls.tsx";
import { CutControls, useCutSettings } from "./cut_controls.tsx";
import { ChartFigure } from "./figure.tsx";
import { PatternPlots } from "./pattern.tsx";

/** The figures and the plots of the frequency and the port that the reader chooses. */
export function BandView({ band: { frequencies, first } }: { band: BandPatterns }): VNode {
  const [index, setIndex] = useState(first), [wanted, setWanted] = useState(BEST);
  const { name: frequency, blocks, ports } = frequencies[index];
  const names = [...ports.length > 1 ? [BEST] : [], ...ports.map(({ pattern }) => pattern.name)];
  const name = names.includes(wanted) ? wanted : names[0];
  const port = ports.find(({ pattern }) => pattern.name === name);

  const shown = useMemo(() => {
    if (port) return { pattern: expand(port.pattern), masks: port.masks.map((mask) => maskChart(port.pattern, mask)) };
    const all = ports.map(({ pattern }) => expand({ ...pattern, reference: undefined }));
    const label = [frequency, "best of the ports"].filter(Boolean).join(", ");
    return { pattern: bestOf(all.filter(({ name }) => name !== SUM), label), ports: all, masks: [] };
  }, [ports, port]);
  const [settings, setSettings] = useCutSettings(shown.pattern);

  const step = (by: number, label: string, sign: string): VNode => (
    <button
      type="button"
      aria-label={label}
      disabled={!frequencies[index + by]}
      onClick={() => setIndex(index + by)}
    >
      {sign}
    </button>
  );
  return (
    <>
      <CutControls pattern={shown.pattern} settings={settings} onChange={setSettings}>
        {frequencies.length > 1 && (
          <span class="controls">
            <Choice
              label="Frequency"
              value={index}
              choices={range(frequencies.length).map((i) => [i, frequencies[i].name])}
              onChange={setIndex}
            />
            {step(-1, "Step down", "‹")}
            {step(1, "Step up", "›")}
          </span>
        )}
        {names.length > 1 && (
          <Choice label="Port" value={name} choices={names.map((each) => [each, each])} onChange={setWanted} />
        )}
      </CutControls>
      <PatternPlots pattern={shown.pattern} ports={shown.ports} settings={settings} />
      {shown.masks.map((chart, i) => <ChartFigure key={i} chart={chart} />)}
      {[...port?.blocks ?? [], ...blocks].map((block, i) => <BlockView key={i} block={block} />)}
    </>
  );
}
