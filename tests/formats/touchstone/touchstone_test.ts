import assert from "node:assert/strict";
import { parameterOf, parseParameter } from "../../../lib/formats/touchstone/network.ts";
import { isTouchstone, parseTouchstone, readTouchstone } from "../../../lib/formats/touchstone/read.ts";
import { writeTouchstone } from "../../../lib/formats/touchstone/write.ts";
import { close, encoded } from "../field/support.ts";

const parse = (name, ...lines) => parseTouchstone(encoded(...lines), name);
const realParts = ({ s }) => [...s].filter((_, at) => at % 2 === 0);
const version2 = (options, ports, keywords, ...data) =>
  parse("x.ts", "[Version] 2.0", options, `[Number of Ports] ${ports}`, "[Number of Frequencies] 1", ...[
    ...keywords,
    "[Network Data]",
    ...data,
    "[End]",
  ]);

Deno.test("a two-port gives one S21 in every unit and form", () => {
  for (
    const [options, row] of [
      ["# Hz S RI R 50", "2.45e9 0 0 0 -0.1 1 0 0 0"],
      ["#", "2.45 0 0 0.1 -90 1 0 0 0"],
      ["  # r (50+0j) db mhz s", "2450\t-inf 0 -20 270 0 0 -400 0 ! a remark"],
      ["# kHz S MA R 50,00", "2450000,0 0,0 0,0 0,1 -90,0 1,0 0,0 0,0 0,0"],
      ["# GHZ S RI", "2.45, 0, 0, 0, -0.1, 1, 0, 0, 0"],
    ]
  ) {
    const network = parse("x.S2P", "! 25 °C", options, "", row);
    assert.deepEqual([network.frequencies, network.references], [[2.45e9], [50, 50]]);
    close(parameterOf(network, 2, 1), [0, -0.1]);
    close(parameterOf(network, 1, 2), [1, 0]);
  }
});

Deno.test("more ports go by rows, over several lines, whatever the file is called", () => {
  const rows = (frequency) => [`${frequency} 11 0 12 0 13 0`, "21 0 22 0 23 0", "31 0 32 0 33 0"];
  for (const name of ["x.s3p", "x.txt"]) {
    for (const data of [rows(1), [...rows(1), ...rows(2)]]) {
      assert.deepEqual(realParts(parse(name, "# GHz S RI R 50", data)).slice(-9), [11, 12, 13, 21, 22, 23, 31, 32, 33]);
    }
  }
});

Deno.test("version 2 has its orders, triangles, impedances and information", () => {
  const options = "# GHz S RI R 50", row = "1 1 0 2 0 3 0 4 0";
  assert.deepEqual(realParts(version2(options, 2, ["[Two-Port Data Order] 12_21"], row)), [1, 2, 3, 4]);
  assert.deepEqual(realParts(version2(options, 2, ["[Two-Port Data Order] 21_12"], row)), [1, 3, 2, 4]);
  assert.throws(() => version2(options, 2, [], row), /no \[Two-Port Data Order\]/);

  const more = ["[Reference] 50 75", "100", "[Begin Information]", "[Anything] at all", "[End Information]"];
  const lower = version2(options, 3, ["[Matrix Format] Lower", ...more], "1 1 0", "2 0 4 0", "3 0 5 0 6 0");
  const upper = version2(options, 3, ["[matrix format] UPPER"], "1 1 0 2 0 3", "0 4 0 5 0 6 0");
  for (const network of [lower, upper]) assert.deepEqual(realParts(network), [1, 2, 3, 2, 4, 5, 3, 5, 6]);
  assert.deepEqual(lower.references, [50, 75, 100]);
});

Deno.test("noise parameters are passed over", () => {
  const row = "2 0 0 0.5 0 0 0 0 0", noise = ["1 0.7 0.6 70 0.4", "4 2.7 0.4 -30 0.4"];
  assert.deepEqual(parse("x.s2p", "#", row, noise).frequencies, [2e9]);
  const keywords = ["[Two-Port Data Order] 21_12", "[Number of Noise Frequencies] 2"];
  assert.deepEqual(version2("#", 2, keywords, row, "[Noise Data]", ...noise).frequencies, [2e9]);
});

Deno.test("a frequency at which two segments of a sweep meet has the mean of its readings", () => {
  const network = parse("x.s1p", "# RI", "1 1 0", "2 2 0", "2 3 0", "3 4 0");
  assert.deepEqual([network.frequencies, realParts(network)], [[1e9, 2e9, 3e9], [1, 2.5, 4]]);
});

Deno.test("Z, Y, H and G give the S of a shunt or a series element", () => {
  // Between 50 Ω ports, a shunt of 50j Ω has S11 = −1/(1 + 2j), and a series 50 Ω has S11 = 1/3.
  close(parse("x.z2p", "# Z RI", "1 0 1 0 1 0 1 0 1").s, [-0.2, 0.4, 0.8, 0.4, 0.8, 0.4, -0.2, 0.4]);
  for (const [kind, row] of [["Y", "1 0 -1 0 -1 0 1 0"], ["H", "1 0 -1 0 1 0 0 0"], ["G", "0 0 1 0 -1 0 1 0"]]) {
    close(realParts(parse("x.s2p", `# ${kind} RI`, `1 ${row}`)), [1 / 3, 2 / 3, 2 / 3, 1 / 3]);
  }

  // A series 50 Ω between 50 Ω and 100 Ω, in siemens.
  const keywords = ["[Two-Port Data Order] 12_21", "[Reference] 50 100"], through = 2 * Math.sqrt(5000) / 200;
  close(realParts(version2("# Y RI", 2, keywords, "1 .02 0 -.02 0 -.02 0 .02 0")), [0.5, through, through, 0]);
});

Deno.test("damage is refused with its line", () => {
  const row = (frequency) => `${frequency} 0.10 0.20 0.30 0.40 0.50 0.60 0.70 0.80`;
  for (
    const [lines, message] of [
      [["#", row(1), row(2).replace("0.30", "0.3O")], /line 3: "0.3O" is not a number/],
      [["#", row(1), row(2).slice(0, -5), row(3)], /line 3: The numbers do not add up/],
      [["#", row(1), row(2).slice(0, -10), row(3)], /line 4: The numbers do not add up/],
      [["#", row(1), row(2).slice(0, -20)], /line 3: The last frequency lacks/],
      [["#", "1 0 0", "2 0 0", "3 0 0"], /line 3: The numbers do not add up/],
      [["#", row(2), row(1)], /line 3: The frequency does not rise/],
      [["#", row(2), row(2), row(2)], /line 4: The frequency does not rise/],
      [[row(1)], /line 1: Expected the option line/],
      [["# GHz S XY"], /"xy" has no meaning/],
      [["#"], /holds no data/],
    ]
  ) assert.throws(() => parse("x.s2p", lines), message);

  const whole = encoded("#", [1, 2, 3, 4].map((f) => `${f} 0.100000 0.200000`));
  assert.throws(() => parseTouchstone(whole.subarray(0, -3), "x.s1p"), /cut off/);
  assert.throws(() => version2("#", 1, [], "1 0 0", "2 0 0"), /announces 1 frequencies, and holds 2/);
  assert.throws(() => version2("#", 1e6, [], "1 0 0"), /lacks some of its numbers/);
  assert.throws(() => version2("#", 2, ["[Mixed-Mode Order] D1,2 C1,2"]), /mixed-mode/);
  assert.throws(() => parameterOf(parse("x.s1p", "#", "1 0 0"), 2, 1), /x.s1p: The file has 1 port, and so no S21/);
  assert.throws(() => parseParameter("S101"), /S12_1/);
});

Deno.test("a table's comment is no option line", () => {
  assert.ok(isTouchstone(encoded("! by an analyser", "# Hz S RI R 50.0")));
  assert.ok(!isTouchstone(encoded("# GHz, dB", "3,1")));
});

Deno.test("what is written is read back with every digit", async () => {
  const folder = await Deno.makeTempDir();
  for (const [ports, name] of [[1, "x.s1p"], [2, "x.s2p"], [2, "x.ts"], [5, "x.s5p"]]) {
    const s = new Float64Array(4 * ports ** 2).map((_, i) => Math.sin(i + 1)), file = `${folder}/${name}`;
    const network = { ports, frequencies: [1e9, 2e9], references: Array(ports).fill(50), s, file };
    await writeTouchstone(file, network, { portNames: ["a\n3 0 0"] });
    assert.deepEqual(await readTouchstone(file), network);
    await assert.rejects(writeTouchstone(`${folder}/x.s9p`, network), /End the name in/);
  }
  await Deno.remove(folder, { recursive: true });
});
