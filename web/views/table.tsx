import type { VNode } from "preact";
import type { Cell, Table } from "../content.ts";

/** A table with more columns takes the page's whole width, and on a phone each of its rows becomes a card. */
const MOST_NARROW_COLUMNS = 4;

/** On a screen, a longer table scrolls within the page. */
const MOST_UNSCROLLED_ROWS = 40;

export function TableView({ table: { title, header, rows, note } }: { table: Table }): VNode {
  const wide = header !== undefined && header.length > MOST_NARROW_COLUMNS;
  return (
    <div class={`table${wide ? " wide" : ""}${rows.length > MOST_UNSCROLLED_ROWS ? " scrolled" : ""}`}>
      {title && <h3>{title}</h3>}
      <table class={header ? undefined : "pairs"}>
        {header && (
          <thead>
            <tr>{header.map((name, column) => <th key={column} scope="col">{name}</th>)}</tr>
          </thead>
        )}
        <tbody>
          {rows.map((cells, row) => (
            <tr key={row}>
              {cells.map((cell, column) => (
                <CellView key={column} cell={cell} heads={column === 0} label={wide ? header[column] : undefined} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {note && <p class="note">{note}</p>}
    </div>
  );
}

function CellView({ cell, heads, label }: { cell: Cell; heads: boolean; label?: string }): VNode {
  const { text, link, flag, tone } = typeof cell === "string" ? { text: cell } as Exclude<Cell, string> : cell;
  // A number keeps its unit on the same line.
  const shown = text.replace(/(?<=\d) (?=(%|dBi?|mm|λ|σ|ns|[kMG]Hz)(?!\w))/g, "\u00a0");
  const Tag = heads ? "th" : "td";
  return (
    <Tag
      scope={heads ? "row" : undefined}
      data-label={label}
      class={text.length > 24 ? "prose" : text.length > 11 ? "long" : undefined}
    >
      {link ? <a href={link}>{shown}</a> : shown}
      {flag && (
        <>
          {" "}
          <mark class={tone}>{flag}</mark>
        </>
      )}
    </Tag>
  );
}
