/// <reference lib="dom" />
import { csvFormatRows } from "d3";
import { INK } from "../plots/colours.ts";

/** Rows as CSV. Text that a spreadsheet would run as a formula is quoted with an apostrophe. */
export function toCsv(rows: (string | number)[][]): string {
  const cell = (value: string | number): string => {
    if (typeof value === "string") return value.replace(/^(?=[=+\-@\t\r])/, "'");
    return Number.isFinite(value) ? String(Number(value.toPrecision(7))) : "";
  };
  return `${csvFormatRows(rows.map((row) => row.map(cell)))}\n`;
}

export function saveCsv(title: string, rows: (string | number)[][]): void {
  // Without a byte-order mark, Excel misreads the θ and φ of the header.
  save(title, "csv", new Blob(["\ufeff", toCsv(rows)], { type: "text/csv" }));
}

/** Saves a plot on white, under its title, and without the pointer's marker. */
export function saveSvg(title: string, plot: SVGSVGElement): void {
  const copy = plot.cloneNode(true) as SVGSVGElement, { width, height } = plot.viewBox.baseVal, top = -28;
  const assign = (element: Element, attributes: Record<string, string | number>): Element => {
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    return element;
  };
  const create = (name: string): Element => document.createElementNS(plot.namespaceURI, name);
  const heading = assign(create("text"), { x: 8, y: -11, fill: INK, "font-size": 13, "font-weight": "bold" });
  heading.textContent = title;
  copy.querySelector(".marker")?.remove();
  copy.prepend(assign(create("rect"), { y: top, width, height: height - top, fill: "white" }), heading);
  assign(copy, { width, height: height - top, viewBox: `0 ${top} ${width} ${height - top}` });
  save(title, "svg", new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" }));
}

function save(title: string, extension: string, content: Blob): void {
  const link = document.createElement("a");
  const spelt = title.replaceAll("θ", "theta").replaceAll("φ", "phi").replace(/(?<= )[-−]/g, "minus ");
  const words = spelt.toLowerCase().match(/[\p{L}\d]+(\.\d+)?/gu);
  link.download = `${words?.join("-") ?? "plot"}.${extension}`;
  link.href = URL.createObjectURL(content);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}
