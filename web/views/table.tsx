import type { VNode } from "preact";
import type { Cell, Table } from "../content.ts";

export function TableView({ table: { title, header, rows, note, wide, tall } }: { table: Table }): VNode {
  return (
    <div class={wide ? "table wide" : tall ? "table tall" : "table"}>
      {title && <h3>{title}</h3>}
      <div class="scroll">
        <table class={header ? undefined : "pairs"}>
          {header && (
            <thead>
              <tr>{header.map((name) => <th key={name} scope="col">{name}</th>)}</tr>
            </thead>
          )}
          <tbody>
            {rows.map(([first, ...rest], row) => (
              <tr key={row}>
                <th scope="row">
                  <CellView cell={first} />
                </th>
                {rest.map((cell, column) => (
                  <td key={column}>
                    <CellView cell={cell} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {note && <p class="note">{note}</p>}
    </div>
  );
}

function CellView({ cell }: { cell: Cell }): VNode {
  const { text, link, flag } = typeof cell === "string" ? { text: cell, link: undefined, flag: undefined } : cell;
  // A number keeps its unit on the same line.
  const shown = text.replace(/(?<=\d) (?=(%|dBi?|mm|λ|σ)(?!\w))/g, "\u00a0");
  return (
    <>
      {link ? <a href={link}>{shown}</a> : shown}
      {flag && (
        <>
          {" "}
          <mark>{flag}</mark>
        </>
      )}
    </>
  );
}
