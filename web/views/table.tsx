import type { VNode } from "preact";
import type { Cell, Table } from "../content.ts";
import { CsvButton } from "./controls.tsx";
import { Prose } from "./prose.tsx";
import { partsOf, tabulate } from "./table_values.ts";

/** A table with more columns takes the page's whole width, and on a phone each of its rows becomes a card. */
const MOST_NARROW_COLUMNS = 4;

/** On a screen, a longer table scrolls within the page. */
const MOST_UNSCROLLED_ROWS = 40;

export function TableView({ table }: { table: Table }): VNode {
  const { title, header, rows, note, unprinted } = table;
  const wide = header !== undefined && (table.wide || header.length > MOST_NARROW_COLUMNS);
  const classes = ["table", wide && "wide", rows.length > MOST_UNSCROLLED_ROWS && "scrolled", unprinted && "unprinted"];
  return (
    <div class={classes.filter(Boolean).join(" ")}>
      <div class="caption">
        <h3>{title}</h3>
        <span class="controls">
          <CsvButton title={title} rows={() => tabulate(table)} />
        </span>
      </div>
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
  const { text, link, flag, tone, note, code } = partsOf(cell);
  const Tag = heads ? "th" : "td";
  return (
    <Tag
      scope={heads ? "row" : undefined}
      data-label={label}
      data-blank={(text === "–" || text === "") && !flag && !note ? "" : undefined}
      class={text.length > 24 || note ? "prose" : Math.max(text.length, flag?.length ?? 0) > 11 ? "long" : undefined}
    >
      {code ? <code>{text}</code> : <Prose text={text} link={link} />}
      {flag && (
        <>
          {" "}
          <mark class={tone}>{flag}</mark>
        </>
      )}
      {note && <small>{note}</small>}
    </Tag>
  );
}
