/// <reference lib="dom" />
import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import type { BandPatterns, BandPort } from "../content.ts";
import { expand, interpolatorOf } from "../pattern/gridded.ts";
import { maskCharts } from "../pattern/mask.ts";
import type { Pattern } from "../pattern/pattern.ts";
import { BEST, bestOf, onSharedScale, SUM } from "../pattern/ports.ts";
import { BlockView } from "./block.tsx";
import { Choice } from "./controls.tsx";
import { CutControls, useCutSettings } from "./cut_controls.tsx";
import { ChartFigure } from "./figure.tsx";
import { OverlayPlots } from "./overlay.tsx";
import { PatternPlots } from "./pattern.tsx";
import { useSelection } from "./selection.ts";

/** The figures and the plots of the frequency and the port that the reader chooses. */
export function BandView({ band: { frequencies, first } }: { band: BandPatterns }): VNode {
  const toolbar = useRef<HTMLDivElement>(null);
  const [selection, select] = useSelection(() => toolbar.current!.closest("section")!.scrollIntoView());
  const entry = frequencies.find(({ name }) => name === selection.frequency) ?? frequencies[first];
  const { name: frequency, blocks, ports } = entry, index = frequencies.indexOf(entry);

  const names = [...ports.some(({ name }) => name === SUM) ? [BEST] : [], ...ports.map(({ name }) => name)];
  const name = names.find((name) => name === selection.port) ?? names[0];
  const port = ports.find((port) => port.name === name);

  const shown = useMemo(() => port ? port.pattern && { pattern: expand(port.pattern) } : together(ports, frequency), [
    ports,
    port,
  ]);
  const masks = useMemo(
    () =>
      port?.masks.flatMap((mask) =>
        port.pattern ? maskCharts(port.pattern, interpolatorOf(port.pattern.field), mask) : []
      ),
    [
      port,
    ],
  );
  const overlaid = useMemo(() => port?.overlaid?.map((pattern) => pattern && expand(pattern)), [port]);
  const [settings, setSettings] = useCutSettings(shown?.pattern);

  const open = (frequency: string): void => select({ ...selection, frequency });
  const step = (by: number, label: string, sign: string): VNode => (
    <button
      type="button"
      aria-label={label}
      disabled={!frequencies[index + by]}
      onClick={() => open(frequencies[index + by].name)}
    >
      {sign}
    </button>
  );
  return (
    <>
      <div class="controls toolbar results wide" ref={toolbar}>
        {frequencies.length > 1 && (
          <span class="controls">
            <Choice
              label="Frequency"
              value={frequency}
              choices={frequencies.map(({ name }) => [name, name])}
              onChange={open}
            />
            {step(-1, "Step down", "‹")}
            {step(1, "Step up", "›")}
          </span>
        )}
        {names.length > 1 && (
          <Choice
            label="Port"
            value={name}
            choices={names.map((each) => [each, each])}
            onChange={(port) => select({ frequency, port })}
          />
        )}
      </div>
      {(port?.blocks ?? blocks).map((block, i) => <BlockView key={i} block={block} />)}
      {shown && settings
        ? (
          <>
            <CutControls pattern={shown.pattern} settings={settings} onChange={setSettings} />
            <PatternPlots {...shown} settings={settings} />
          </>
        )
        : overlaid?.some(Boolean)
        ? <OverlayPlots patterns={overlaid} />
        : !port?.blocks.some((block) => block.type === "chart") && (
          <p class="note wide">
            There are no plots of this result. Unless it is withheld, a report of this frequency alone has them.
          </p>
        )}
      {masks?.map((chart, i) => <ChartFigure key={i} chart={chart} />)}
      {port && blocks.map((block, i) => <BlockView key={i} block={block} />)}
    </>
  );
}

/** The best of the ports, and each of them on the scale that they share. */
function together(ports: BandPort[], frequency: string): { pattern: Pattern; ports: Pattern[] } | undefined {
  const compared = ports.filter(({ levelDb }) => levelDb !== undefined);
  if (compared.length === 0) return undefined;
  const all = compared.map(({ pattern, levelDb }) =>
    onSharedScale(expand({ ...pattern!, reference: undefined }), levelDb!)
  );
  const label = [frequency, "best of the ports"].filter(Boolean).join(", ");
  return { pattern: bestOf(all.filter(({ name }) => name !== SUM), label), ports: all };
}
