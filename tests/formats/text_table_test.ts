// What every reader of tables relies on.
import { deepEqual, throws } from "node:assert/strict";
import { Labels } from "../../lib/formats/text_labels.ts";
import { Table } from "../../lib/formats/text_table.ts";

const open = (text) => Table.open(new TextEncoder().encode(text), "t.csv", (names) => Number(names[1] === "x"));

Deno.test("a line that may have been meant as a row is reported, before the first row as after it", () => {
  const { columns, remarks } = open("Run 7\nname,x,y\n---\na,(1),(2)\nb,3,4\nc,(5),(6)\n").read([1, 2]);
  deepEqual([[...columns[0]], remarks], [[3], [4, 6]]);
});

Deno.test("a row of totals is refused", () => {
  const table = open("name,x,y\na,1,2\nb,3,4\nTotal,4,6\n");
  throws(() => table.read([1, 2], { labels: [[0, new Labels()]] }), /line 4: .*"Total" sums up/);
});
