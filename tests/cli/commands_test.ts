import assert from "node:assert/strict";
import { readField, readPoints, sphereGrid, writeField } from "../../mod.ts";
import { Folder, NEARFAR } from "../support/cli.ts";
import { dipole, dipoleField, relativeDifference } from "../support/dipoles.ts";
import { FREQUENCY, SCAN_RADIUS, workedExample } from "../support/worked_example.ts";

const FREE_SPACE = `frequency = "3 GHz"
[box]
center = [0, 0, 0]
size = [0.03, 0.03, 0.03]
[[source]]
kind = "electric"
position = [0, 0, 0]
moment = [0, 0, 1e-3]
`;

function near(value: number, expected: number, tolerance: number): void {
  assert.ok(Math.abs(value - expected) <= tolerance, `${value} is not within ${tolerance} of ${expected}`);
}

function hertzian(moment: number, radius?: number): ReturnType<typeof dipoleField> {
  return dipoleField([dipole("electric", [0, 0, 0], [0, 0, 1], [moment, 0])], FREQUENCY, sphereGrid(15, radius));
}

Deno.test("basis, then reconstruct, gives the far field on a 1° grid with the agreed keys", async () => {
  using folder = await workedExample();
  const before = folder.names(), dry = await folder.json("basis case.toml -o new.basis --dry-run");
  assert.deepEqual(folder.names(), before);
  const basis = await folder.json("basis case.toml -o new.basis --rank 40 --backend cpu");
  // A grid of 15 × 12 cells has 3·15·12 − 15 − 12 inner edges.
  assert.deepEqual([dry.unknowns, basis.unknowns, basis.box_unknowns], [513, 513, dry.box_unknowns]);
  assert.deepEqual([basis.rank, basis.solver, basis.formulation, basis.backend], [40, "dense", "efie", "cpu"]);
  assert.ok(basis.seconds.total >= basis.seconds.fill && basis.peak_memory_bytes > 0 && dry.peak_memory_bytes > 0);

  const fit = await folder.json(
    "reconstruct new.basis scan.csv -o out/ff.csv --reference reference.csv --report r.html",
  );
  assert.equal(fit.samples, 13 * 24);
  for (const small of [fit.residual, fit.estimated_error, fit.error.theta, fit.error.phi, fit.error.total]) {
    assert.ok(small > 0 && small < 3e-3, JSON.stringify(fit));
  }
  assert.ok(fit.beam_error_db < 0.02 && fit.directivity_dbi > 5);
  const rows = folder.read("out/ff.csv").split("\n").filter((row) => /^\d/.test(row));
  assert.equal(rows.length, 181 * 360);
  assert.deepEqual([1, 360, rows.length - 1].map((i) => rows[i].split(",", 2).map(Number)), [[0, 1], [1, 0], [
    180,
    359,
  ]]);
  assert.match(folder.read("r.html"), /new\.basis/);
  near((await folder.json("compare out/ff.csv reference.csv")).error.total, fit.error.total, 1e-5);
});

Deno.test("a Hertzian dipole has 1.76 dBi, and a quarter of the standard's gain at half its moment", async () => {
  using folder = new Folder();
  folder.write("case.toml", FREE_SPACE);
  await writeField(folder.file("standard.csv"), hertzian(2e-3, SCAN_RADIUS));
  await folder.json("simulate case.toml --radius 5lambda --step 30 -o scan.csv");
  const gain = "--gain-standard standard.csv --standard-gain 1.761 --step 15 -o ff.csv --table table.csv";
  for (const command of ["reconstruct case.toml scan.csv", "swe scan.csv --degree 2"]) {
    const result = await folder.json(`${command} ${gain}`);
    near(result.directivity_dbi, 1.761, 0.01);
    near(result.gain_dbi, 1.761 - 6.021, 0.01);
    near(result.efficiency, 0.25, 0.002);
    assert.ok(relativeDifference((await readField(folder.file("ff.csv"))).values, hertzian(1e-3).values) < 1e-3);
    assert.equal(folder.read("table.csv").split("\n").filter((row) => /^\d/.test(row)).length, 13 * 24);
  }
});

Deno.test("the reading flags describe a bare scan of the other time convention", async () => {
  using folder = await workedExample();
  const { angles, values } = await readField(folder.file("scan.csv"));
  const rows = Array.from(
    { length: values.length / 4 },
    (_, i) =>
      [...angles!.subarray(2 * i, 2 * i + 2), ...values.subarray(4 * i, 4 * i + 4).map((x, k) => k % 2 ? -x : x)]
        .join(),
  );
  folder.write("bare.csv", ["theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im", ...rows].join("\n"));
  const flags = "--time-convention -iwt --reference reference.csv";
  const swe = await folder.json(`swe bare.csv --scan-radius 500mm --frequency 3GHz --degree 11 ${flags} -o x.sph`);
  assert.ok(swe.error.total < 0.01);
  assert.equal((await folder.json("inspect x.sph")).kind, "modes");

  const fit = await folder.json(
    `reconstruct x.basis bare.csv ${flags} --theta-max 150 --radius 1m --step 30 -o near.csv`,
  );
  assert.ok(fit.error.total < 0.01);
  assert.equal(fit.samples, 11 * 24);
  assert.match(folder.read("near.csv"), /r_m/);
});

Deno.test("planned points, simulated with noise, give the far field", async () => {
  using folder = await workedExample();
  assert.equal((await folder.json("plan x.basis --count 40 -o points.csv --report plan.html")).samples, 40);
  await folder.json("simulate case.toml --at points.csv --snr 50 --seed 7 -o planned.csv");
  const fit = await folder.json("reconstruct x.basis planned.csv --reference reference.csv --step 30 -o ff.csv");
  assert.equal(fit.samples, 40);
  assert.ok(fit.error.total > 1e-4 && fit.error.total < 0.01, String(fit.error.total));
});

Deno.test("too few samples get the next best points, and the antenna alone helps", async () => {
  using folder = await workedExample();
  await folder.json("convert full-scan.csv --step 90 --radius 0.5m -o sparse.csv");
  const command = "reconstruct x.basis sparse.csv --reference reference.csv --step 30 -o ff.csv";
  const sparse = await folder.json(`${command} --target 0.001 --currents currents.vtu`);
  assert.equal(sparse.verdict, "measure-more");
  assert.equal((await readPoints(folder.file("ff.next.csv"))).positions.length / 3, sparse.next_points.count);
  assert.match(folder.read("currents.vtu"), /J_magnitude/);

  folder.write("ff.next.csv", "readings that were added");
  assert.equal((await folder.json(`${command} --target 0.001`)).next_points.file, "ff.next.2.csv");
  assert.equal(folder.read("ff.next.csv"), "readings that were added");
  assert.ok((await folder.json(`${command} --isolated isolated.csv`)).error.total < sparse.error.total / 3);
});

Deno.test("--align finds a model that was moved", async () => {
  using folder = await workedExample();
  const moved = folder.read("case.toml").replace(/^\[(platform|box)\]$/gm, "[$1]\noffset = [0.02, 0, -0.03]");
  folder.write("moved.toml", moved);
  const fit = await folder.json(
    "reconstruct moved.toml scan.csv --align --reference reference.csv --step 30 -o ff.csv",
  );
  [-0.02, 0, 0.03].forEach((shift, axis) => near(fit.alignment.offset_m[axis], shift, 0.002));
  for (const turn of fit.alignment.rotation_deg) near(turn, 0, 0.5);
});

Deno.test("study gives a row for each method, noise level and step", async () => {
  using folder = await workedExample();
  const flags = "--reference reference.csv --steps 10,30 --snr 30 --methods 1,swe --report study.html";
  const { rows } = await folder.json(`study x.basis full-scan.csv ${flags}`);
  const expected = ["1", "swe"].flatMap((method) =>
    [null, 30].flatMap((snr) => [[method, snr, 10, 19 * 36], [method, snr, 30, 7 * 12]])
  );
  assert.deepEqual(
    rows.map((row: Record<string, unknown>) => [row.method, row.snr_db, row.step_deg, row.samples]),
    expected,
  );
  assert.ok(rows[1].error.total < 0.005 && rows[5].error.total > 0.01);
});

Deno.test("a plate scatters a normal wave back about as physical optics says", async () => {
  using folder = await workedExample();
  await folder.json("simulate case.toml --plane-wave 0,0,theta --step 90 -o scattered.csv");
  const { values } = await readField(folder.file("scattered.csv"));
  // F = −j·A/λ for 1 V/m.
  near(values[1], -0.15 * 0.12 / 0.1, 0.03);
});

Deno.test("inspect tells each kind by its content", async () => {
  using folder = await workedExample();
  const inspect = (name: string): ReturnType<Folder["json"]> => {
    Deno.copyFileSync(folder.file(name), folder.file("unnamed"));
    return folder.json("inspect unnamed");
  };
  const mesh = await inspect("platform.stl"), field = await inspect("band.csv");
  assert.deepEqual([mesh.kind, mesh.triangles, mesh.unknowns], ["mesh", 360, 513]);
  assert.deepEqual([field.kind, field.points, field.frequencies_hz], ["field", 312, [2.8e9, 3e9, 3.2e9]]);
  assert.deepEqual([(await inspect("x.basis")).kind, (await inspect("case.toml")).kind], ["basis", "case"]);
});

Deno.test("serve prints its address as one object, and answers on loopback", async () => {
  using folder = new Folder();
  const args = [...NEARFAR, "serve", folder.path, "--port", "0", "--json"];
  await using server = new Deno.Command(Deno.execPath(), { args, stdout: "piped" }).spawn();
  let printed = "";
  for await (const text of server.stdout.pipeThrough(new TextDecoderStream())) {
    if ((printed += text).endsWith("\n")) break;
  }
  const { url } = JSON.parse(printed);
  assert.match(url, /^http:\/\/(127\.0\.0\.1|localhost):/);
  assert.match(await (await fetch(url)).text(), /<html/);
});
