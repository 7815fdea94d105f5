/// <reference lib="dom" />
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Chart, drawChart } from "../plots/chart.tsx";
import type { Drawing, Readout } from "../plots/drawing.ts";
import { drawPolar, type PolarChart } from "../plots/polar.tsx";
import { saveCsv, saveSvg } from "./download.ts";

/** The width of a column in report.css, at which plots are drawn where there is no browser. */
const COLUMN_WIDTH = 536;
/** A printed column is narrower, and would shrink the labels of a plot drawn for the screen too far. */
const PRINT_WIDTH = 420;

interface FigureProps {
  title: string;
  /** Called again only when the width or one of `inputs` changes. */
  draw(width: number): Drawing;
  inputs: unknown[];

  /** Controls, between the title and the plot. */
  children?: ComponentChildren;
  /** Makes the plot one that is turned: called with each drag or arrow key in pixels, and with `done` at its end. */
  onTurn?(dx: number, dy: number, done: boolean): void;
}

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-25, 0],
  ArrowRight: [25, 0],
  ArrowUp: [0, -25],
  ArrowDown: [0, 25],
};

/** A titled plot that fits its column, reads out values under the pointer, and can be saved. */
export function Figure({ title, draw, inputs, children, onTurn }: FigureProps): VNode {
  const holder = useRef<HTMLDivElement>(null), plot = useRef<SVGSVGElement>(null);
  const [width, setWidth] = useState(COLUMN_WIDTH);
  const [pointer, setPointer] = useState<[number, number]>();
  const drag = useRef<[number, number] | undefined>(undefined);
  const drawing = useMemo(() => draw(width), [width, ...inputs]);
  const readout = pointer && drawing.read?.(...pointer);

  useLayoutEffect(() => {
    const element = holder.current!, fit = (): void => setWidth(Math.max(240, element.clientWidth));
    const observer = new ResizeObserver(() => requestAnimationFrame(fit));
    observer.observe(element);
    const mounted = new AbortController();
    addEventListener("beforeprint", () => setWidth(PRINT_WIDTH), { signal: mounted.signal });
    addEventListener("afterprint", fit, { signal: mounted.signal });
    fit();
    return () => {
      observer.disconnect();
      mounted.abort();
    };
  }, []);

  function move(event: PointerEvent): void {
    if (drag.current) {
      onTurn?.(event.clientX - drag.current[0], event.clientY - drag.current[1], false);
      drag.current = [event.clientX, event.clientY];
      return setPointer(undefined);
    }
    const box = plot.current!.getBoundingClientRect(), ratio = width / box.width;
    setPointer([(event.clientX - box.left) * ratio, (event.clientY - box.top) * ratio]);
  }

  function press(event: PointerEvent): void {
    move(event);
    if (!onTurn || event.button !== 0) return;
    drag.current = [event.clientX, event.clientY];
    plot.current!.setPointerCapture(event.pointerId);
  }

  function release(): void {
    if (drag.current) onTurn?.(0, 0, true);
    drag.current = undefined;
  }

  function turnByKey(event: KeyboardEvent): void {
    if (!onTurn || !ARROWS[event.key]) return;
    event.preventDefault();
    onTurn(...ARROWS[event.key], true);
  }

  return (
    <figure>
      <figcaption>
        <h3>{title}</h3>
        <span class="controls">
          <button type="button" title="Save the plot as SVG" onClick={() => saveSvg(title, plot.current!)}>SVG</button>
          <button type="button" title="Save its data as CSV" onClick={() => saveCsv(title, drawing.table())}>
            CSV
          </button>
        </span>
      </figcaption>
      {children}
      <div class="plot" ref={holder}>
        <svg
          ref={plot}
          class={onTurn && "turnable"}
          viewBox={`0 0 ${width} ${drawing.height}`}
          font-family="Helvetica, Arial, sans-serif"
          role="img"
          aria-label={title}
          tabindex={onTurn && 0}
          onPointerMove={move}
          onPointerDown={press}
          onPointerUp={release}
          onPointerCancel={release}
          onPointerLeave={(event) => event.pointerType !== "touch" && setPointer(undefined)}
          onKeyDown={turnByKey}
        >
          {drawing.body}
          <g class="marker">{readout?.marker}</g>
        </svg>
        {readout && <Tooltip readout={readout} onLeft={pointer[0] > width / 2} />}
      </div>
    </figure>
  );
}

function Tooltip({ readout, onLeft }: { readout: Readout; onLeft: boolean }): VNode {
  return (
    <output class={onLeft ? "readout left" : "readout right"}>
      <b>{readout.heading}</b>
      {readout.values.map(({ name, text, colour }) => (
        <span key={name}>
          <span>{colour && <i style={{ background: colour }} />}{name}</span> <span>{text}</span>
        </span>
      ))}
    </output>
  );
}

export function ChartFigure({ chart }: { chart: Chart | PolarChart }): VNode {
  const draw = (width: number): Drawing => "zero" in chart ? drawPolar(chart, width) : drawChart(chart, width);
  return <Figure title={chart.title} draw={draw} inputs={[chart]} />;
}
