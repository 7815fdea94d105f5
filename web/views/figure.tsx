/// <reference lib="dom" />
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Chart, drawChart } from "../plots/chart.tsx";
import type { Drawing, Readout } from "../plots/drawing.ts";
import { drawPolar, type PolarChart } from "../plots/polar.tsx";
import { CsvButton } from "./controls.tsx";
import { saveSvg } from "./download.ts";

/** The width of a column in report.css, at which plots are drawn where there is no browser. */
const COLUMN_WIDTH = 536;
/** A printed column is narrower, and would shrink the labels of a plot drawn for the screen too far. */
const PRINT_WIDTH = 420;

/** One step of a drag, or one press of an arrow key. */
export interface Drag {
  /** In pixels. */
  dx: number;
  dy: number;
  /** Whether Shift is held. */
  shifted: boolean;
  done: boolean;
}

interface FigureProps {
  title: string;
  note?: string;
  /** Called again only when the width or one of `inputs` changes. */
  draw(width: number): Drawing;
  inputs: unknown[];

  /** Controls, between the title and the plot. */
  children?: ComponentChildren;
  /** Makes the plot one that is dragged. */
  onDrag?(drag: Drag): void;
  /** A finger that moves up or down drags the plot, and does not scroll the page. */
  holdsTouch?: boolean;
}

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-25, 0],
  ArrowRight: [25, 0],
  ArrowUp: [0, -25],
  ArrowDown: [0, 25],
};

/** A titled plot that fits its column, reads out values under the pointer, and can be saved. */
export function Figure({ title, note, draw, inputs, children, onDrag, holdsTouch }: FigureProps): VNode {
  const holder = useRef<HTMLDivElement>(null), plot = useRef<SVGSVGElement>(null);
  const [width, setWidth] = useState(COLUMN_WIDTH);
  const [pointer, setPointer] = useState<[number, number]>();
  const drag = useRef<[number, number] | undefined>(undefined);
  const drawing = useMemo(() => draw(width), [width, ...inputs]);
  const readout = pointer && drawing.read?.(...pointer);

  useLayoutEffect(() => {
    let printing = false;
    const element = holder.current!,
      fit = (): void => setWidth(printing ? PRINT_WIDTH : Math.max(240, element.clientWidth));
    const observer = new ResizeObserver(() => requestAnimationFrame(fit));
    observer.observe(element);
    const mounted = new AbortController();
    for (const name of ["beforeprint", "afterprint"]) {
      addEventListener(name, () => {
        printing = name === "beforeprint";
        fit();
      }, { signal: mounted.signal });
    }
    // A finger never leaves a plot as a pointer does, so a tap elsewhere ends the readout.
    const dismiss = ({ target }: Event): void => void (plot.current!.contains(target as Node) || setPointer(undefined));
    addEventListener("click", dismiss, { signal: mounted.signal });
    fit();
    return () => {
      observer.disconnect();
      mounted.abort();
    };
  }, []);

  function move(event: PointerEvent): void {
    if (drag.current) {
      const dx = event.clientX - drag.current[0], dy = event.clientY - drag.current[1];
      onDrag?.({ dx, dy, shifted: event.shiftKey, done: false });
      drag.current = [event.clientX, event.clientY];
      return setPointer(undefined);
    }
    const box = plot.current!.getBoundingClientRect(), ratio = width / box.width;
    setPointer([(event.clientX - box.left) * ratio, (event.clientY - box.top) * ratio]);
  }

  function press(event: PointerEvent): void {
    move(event);
    if (!onDrag || event.button !== 0) return;
    drag.current = [event.clientX, event.clientY];
    plot.current!.setPointerCapture(event.pointerId);
  }

  function release(): void {
    if (drag.current) onDrag?.({ dx: 0, dy: 0, shifted: false, done: true });
    drag.current = undefined;
  }

  function dragByKey(event: KeyboardEvent): void {
    if (!onDrag || !ARROWS[event.key]) return;
    event.preventDefault();
    const [dx, dy] = ARROWS[event.key];
    onDrag({ dx, dy, shifted: event.shiftKey, done: true });
  }

  return (
    <figure>
      <figcaption>
        <h3>{title}</h3>
        <span class="controls">
          <button type="button" title="Save the plot as SVG" onClick={() => saveSvg(title, plot.current!)}>SVG</button>
          <CsvButton title={title} rows={drawing.table} />
        </span>
      </figcaption>
      {children}
      <div class="plot" ref={holder}>
        <svg
          ref={plot}
          class={onDrag && (holdsTouch ? "turnable held" : "turnable")}
          viewBox={`0 0 ${width} ${drawing.height}`}
          font-family="Helvetica, Arial, sans-serif"
          role="img"
          aria-label={title}
          tabindex={onDrag && 0}
          onPointerMove={move}
          onPointerDown={press}
          onPointerUp={release}
          onPointerCancel={() => {
            release();
            setPointer(undefined);
          }}
          onPointerLeave={(event) => event.pointerType !== "touch" && setPointer(undefined)}
          onKeyDown={dragByKey}
        >
          {drawing.body}
          <g class="marker">{readout?.marker}</g>
        </svg>
        {readout && <Tooltip readout={readout} onLeft={pointer[0] > width / 2} />}
      </div>
      {note && <p class="note">{note}</p>}
    </figure>
  );
}

function Tooltip({ readout, onLeft }: { readout: Readout; onLeft: boolean }): VNode {
  return (
    <output class={onLeft ? "readout left" : "readout right"}>
      <b>{readout.heading}</b>
      {readout.caution && <mark>{readout.caution}</mark>}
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
  return <Figure title={chart.title} note={chart.note} draw={draw} inputs={[chart]} />;
}
