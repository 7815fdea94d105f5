import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { readCase } from "../../lib/formats/case.ts";
import { writeMesh } from "../../lib/formats/mesh/write.ts";
import type { Case } from "../../lib/geometry/case.ts";
import { plateMesh } from "../../lib/geometry/shapes.ts";
import { assertNear, badInput, inFolder } from "../support/meshes.ts";

const FULL = `frequency = "3 GHz"

[platform]
mesh = "meshes/new plate.msh"
units = "mm"
scale = 2
rotation = [0, 0, 90]
max_edge = "0.125 lambda"
surface_impedance = { plate = [20, 5] }

[[box]]
center = [0, 0, "50 mm"]
size = [0.06, 0.06, "0.5 lambda"]

[[box]]
mesh = "meshes/new plate.msh"
units = "in"
open = "-z"

[scan]
radius = "0.735 m"
theta_max = 150
probe = "horn.cut"

[[source]]
kind = "magnetic"
position = [0, 0, 0.05]
moment = [0, 3, 4]
phase = 90
`;

function withReader(
  use: (read: (content: string | Uint8Array) => Promise<Case>, folder: string) => Promise<void>,
): Promise<void> {
  return inFolder(async (folder) => {
    await writeMesh(join(folder, "meshes", "new plate.msh"), plateMesh(100, 100, 50));
    await use(async (content) => {
      await Deno.writeFile(join(folder, "case.toml"), Buffer.from(content));
      return await readCase(join(folder, "case.toml"));
    }, folder);
  });
}

Deno.test("a case file's tables come out in SI units", () =>
  withReader(async (read, folder) => {
    const { frequencies, platform, boxes: [plain, meshed], scan, sources: [source] } = await read(FULL);
    assert.deepEqual(frequencies, [3e9]);
    assert.deepEqual([platform!.scale, platform!.maxEdge, platform!.surfaceImpedance], [0.002, { wavelengths: 0.125 }, {
      plate: [20, 5],
    }]);
    assert.ok("size" in plain && "mesh" in meshed);
    assertNear([...plain.center, ...plain.size], [0, 0, 0.05, 0.06, 0.06, 0.0499654], 1e-7);
    assert.deepEqual([meshed.scale, meshed.open], [0.0254, "-z"]);
    assert.deepEqual(scan, { radius: 0.735, thetaMax: 150, probe: join(folder, "horn.cut") });
    assertNear([...source.direction, ...source.amplitude], [0, 0.6, 0.8, 0, 5]);
    assert.equal((await read(FULL.replace("horn.cut", "WR90"))).scan.probe, "WR90");
  }));

Deno.test("a case typed on Windows reads the same", () =>
  withReader(async (read) => {
    const typed = FULL.replace('"3 GHz"', "“3ghz”").replace("0.735 m", "0,735 m").replace('"-z"', '"-Z"')
      .replace("meshes/new", "meshes\\new").replace('"meshes/new plate.msh"', "'.\\meshes\\new plate.msh'");
    assert.deepEqual(await read(Buffer.from(`\ufeff${typed.replaceAll("\n", "\r\n")}`, "utf16le")), await read(FULL));
  }));

Deno.test("a mistake is named, with its line and a remedy", () =>
  withReader(async (read) => {
    const mistakes: [from: string, to: string, message: RegExp, line?: number][] = [
      ["frequency", "frequncy", /Unknown key "frequncy".\nDid you mean "frequency"/, 1],
      ["center", "centre", /"centre" in \[box\].\nDid you mean "center"/, 12],
      ["open", "opne", /Did you mean "open"/, 18],
      ["[scan]", "[scna]", /Did you mean "scan"/, 20],
      ["scale = 2", "radius = 2", /belongs in \[scan\]/, 6],
      ['units = "mm"', "", /`units` in \[platform\] is missing/, 3],
      ['units = "in"', "", /`units` in \[box\] is missing/, 15],
      ['"mm"', '"furlong"', /not a unit of length/, 5],
      ['"3 GHz"', "3 GHz", /frequency = "3 GHz"/, 1],
      ['"3 GHz"', "3", /`frequency`.*too low/, 1],
      ['frequency = "3 GHz"', "", /no `frequency`/],
      ['frequency = "3 GHz"', 'frequencies = ["3 GHz", "4 GHz"]', /`size`.*in wavelengths/, 13],
      ['frequency = "3 GHz"', 'frequencies = ["3 GHz", "3000 MHz"]', /twice/, 1],
      ['frequency = "3 GHz"', "frequencies = { from = 3e9, to = 3e9, count = 3 }", /3 GHz twice/, 1],
      ['frequency = "3 GHz"', "frequencies = { from = 3e9, to = 4e9, count = 1e9 }", /`count`.*\n.*2 to 100000/, 1],
      ['frequency = "3 GHz"', "frequencies = { from = 3e9, to = 4e9, step = 1e8 }", /a range, such as/, 1],
      ['frequency = "3 GHz"', "frequencies = { from = 3e9, to = 4e9, count = 2, by = 1 }", /Unknown key "by"/, 1],
      ["[0.06, 0.06,", "[0.06, nan,", /`size` in \[box\] holds NaN/, 13],
      ["[0.06, 0.06,", "[0.06, 0,", /`size` is not positive/, 13],
      ["[0, 0, 90]", "[0, 90]", /three values/, 7],
      ['"-z"', '"down"', /one of "-x"/, 18],
      ['open = "-z"', "size = [1, 1, 1]", /`size` does not apply/, 18],
      ["[20, 5]", "[-20, 5]", /negative resistance/, 9],
      ["= 150", "= 200", /`theta_max` is out of range/, 22],
      ["[0, 3, 4]", "[0, 0, 0]", /`moment` is zero/, 28],
      ["meshes/new", "meshes/old", /no such file as .*old plate.msh/, 4],
      ["meshes/new", "C:\\Users\\new", /Windows drive/, 4],
      ["[scan]", "[platform]", /each key and table once/, 20],
    ];
    for (const [from, to, message, line] of mistakes) {
      await assert.rejects(read(FULL.replace(from, to)), badInput(message, line), to);
    }
  }));

Deno.test("a band may have its mesh size in wavelengths, and a case needs only one of its tables", () =>
  withReader(async (read) => {
    const band = await read(
      'frequencies = ["3 GHz", 4e9]\n[box]\ncenter = [0, 0, 0]\nsize = [1, 1, 1]\nmax_edge = "0.2 lambda"',
    );
    assert.deepEqual([band.frequencies, band.platform, band.boxes[0].maxEdge], [[3e9, 4e9], undefined, {
      wavelengths: 0.2,
    }]);
    assert.deepEqual((await read(`frequency = 1e9\n${FULL.slice(FULL.indexOf("[[source]]"))}`)).boxes, []);
    const range = 'frequencies = { from = "2 GHz", to = "3000 MHz", count = 5 }';
    const { frequencies } = await read(`${range}\n${FULL.slice(FULL.indexOf("[[source]]"))}`);
    assert.deepEqual(frequencies, [2e9, 2.25e9, 2.5e9, 2.75e9, 3e9]);
    await assert.rejects(read("frequency = 1e9"), badInput(/no platform, box or source/));
  }));
