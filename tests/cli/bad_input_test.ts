import assert from "node:assert/strict";
import { CASE, workedExample } from "../support/worked_example.ts";

const REFUSED: [line: string, message: RegExp][] = [
  ["", /Usage/],
  ["reconstrut", /Did you mean reconstruct/],
  ["basis case.toml", /-o X\.basis/],
  ["basis misspelt.toml -o old.basis", /misspelt\.toml, line 9.*size/s],
  ["basis cutting.toml -o old.basis", /cuts/],
  ["basis case.toml -o old.basis --rank 5 --tolerance 0.1", /--rank/],
  ["basis case.toml -o old.basis --memory 1MB", /memory/],
  ["basis case.toml -o platform.msh", /platform\.msh.*overwrite an input/],
  ["basis case.toml -o scan.csv/x.basis", /folder/],
  ["basis band.toml -o old.basis --frequency 2.9GHz", /not for 2\.9 GHz/],
  ["reconstruct x.basis absent.csv -o old.csv --json", /absent\.csv.*no such file/],
  ["reconstruct scan.csv x.basis -o old.csv", /scan\.csv.*order/s],
  ["reconstruct short.basis scan.csv -o old.csv", /short\.basis/],
  ["reconstruct x.basis scan.csv -o link.csv", /overwrite an input/],
  ["reconstruct x.basis scan.csv -o old.csv --table old.csv", /another output/],
  ["reconstruct x.basis scan.csv -o old.xyz", /\.csv/],
  ["reconstruct x.basis scan.csv -o old.csv --step 7", /--step/],
  ["reconstruct x.basis scan.csv -o old.csv --scan-radius 2m", /contradicts/],
  ["reconstruct x.basis scan.csv -o old.csv --radius 5cm", /inside|through/],
  ["reconstruct x.basis band.csv -o old.csv --frequency 2.8GHz", /2\.8 GHz/],
  ["reconstruct x.basis scan.csv -o old.csv --solver fast", /--solver would have no effect/],
  ["reconstruct x.basis scan.csv -o old.csv --standard-gain 3", /needs --gain-standard/],
  ["simulate case.toml -o old.csv --seed 3", /--seed would have no effect/],
  ["simulate case.toml -o old.csv --plane-wave 0,0,x", /--plane-wave.*theta, phi/s],
  ["swe reference.csv -o old.csv --frequency 3furlongs", /--frequency/],
  ["plan x.basis -o old.csv", /--count/],
  ["compare scan.csv band.csv --frequency 9GHz", /9 GHz/],
];

Deno.test("bad input ends with status 2 and a few lines that name it, and changes no file", async (test) => {
  using folder = await workedExample();
  folder.write("misspelt.toml", CASE.replace("size", "szie"));
  folder.write("cutting.toml", CASE.replace("center = [0.01, 0, 0.03]", "center = [0.01, 0, 0.003]"));
  folder.write("short.basis", Deno.readFileSync(folder.file("x.basis")).subarray(0, 5000));
  for (const name of ["old.csv", "old.basis"]) folder.write(name, "an earlier result");
  Deno.symlinkSync("scan.csv", folder.file("link.csv"));
  const snapshot = (): string[][] => folder.names().map((name) => [name, folder.read(name)]), before = snapshot();

  for (const [line, message] of REFUSED) {
    await test.step(line || "no command", async () => {
      const { code, stdout, stderr } = await folder.nearfar(line);
      assert.match(stderr, message);
      assert.doesNotMatch(stderr, /^\s+at .*:\d+/m);
      assert.deepEqual([code, stdout], [2, ""]);
    });
  }
  assert.deepEqual(snapshot(), before);
});
