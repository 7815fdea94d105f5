// What every reader of tables relies on.
import { deepEqual, throws } from "node:assert/strict";
import { seededRandom } from "../../lib/common/random.ts";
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

Deno.test("plain rows give the numbers that the language's own parser does, beside rows that are not plain", () => {
  const random = seededRandom(1), cells = ["0", "-0", "+7", "5.", ".5", "1E22", "1e23", "9007199254740993", "4.9e-324"];
  for (let i = 0; i < 3000; i++) {
    const value = random.normal() * 10 ** (40 * random.uniform() - 25);
    cells.push(String(value), value.toExponential(i % 18), ` ${value.toFixed(i % 20)}`);
  }
  const rows = cells.map((cell, i) => i % 100 === 7 ? `"b",${cell},"${i}"` : `a,${cell},${i}`), names = new Labels();
  const { columns, lines } = open(`name,x,y\n${rows.join("\n")}\n`).read([1, 2], { labels: [[0, names]] });

  deepEqual([...columns[0]], cells.map(Number));
  deepEqual([...lines], [...columns[1]].map((i) => i + 2));
  deepEqual([names.names, names.indexOf[106], names.indexOf[107]], [["a", "b"], 0, 1]);
});

Deno.test("a row that only looks plain is still refused", () => {
  for (const cell of ["1e999", "1e", "1.2.3", "1e5x", "2 3"]) {
    throws(() => open(`name,x,y\na,1.5,2\nb,${cell},4\n`).read([1, 2]), /line 3: .*not a finite number/);
  }
  throws(() => open("name,x,y\na,1.5,2\nb,3,4,5\n").read([1, 2]), /line 3: .*has 4 cells/);
  throws(() => open("name;x;y\na;1;2\nb;3.5;4\nc;5,5;6\n").read([1, 2]), /decimal mark is ambiguous/);
});
