import assert from "node:assert/strict";
import { join } from "node:path";
import { InputError } from "../../lib/common/errors.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import type { Listing } from "../../web/content.ts";
import { serveReports, writeBandReport, writePatternReport, writeReport } from "../../web/mod.ts";
import { isOwnName } from "../../web/server.ts";
import { dipole } from "../support/dipoles.ts";
import { browserTest, clashingLabels, figure, overflows, savedValue, visit } from "./browser.ts";
import { assertNear, exampleBand, exampleFit, fieldOf, HOSTILE, UPRIGHT, writeFailedSweep } from "./fixtures.ts";

/** The status of a request to the test's own server, sent as written: `fetch` would tidy its path and its Host. */
async function status(url: string, path: string, { host = new URL(url).host, method = "GET" } = {}): Promise<number> {
  const connection = await Deno.connect({ hostname: "127.0.0.1", port: Number(new URL(url).port) });
  await connection.write(
    new TextEncoder().encode(`${method} ${path} HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n\r\n`),
  );
  return Number((await new Response(connection.readable).text()).split(" ")[1]);
}

Deno.test("the server gives out the reports under its folder, and nothing else", async (test) => {
  const parent = await Deno.makeTempDir(), root = join(parent, "served");
  for (const path of ["served/a b/50% #1.html", "outside.html", "served-too/beside.html"]) {
    await writeFailedSweep(join(parent, path));
  }
  await Deno.writeTextFile(join(root, "notes.html"), "<p>Not a report</p>");
  await Deno.writeTextFile(join(root, "scan.csv"), "1,2");
  await Deno.symlink("../outside.html", join(root, "link.html"));
  await Deno.symlink("../served-too", join(root, "folder"));
  await Deno.symlink(".", join(root, "loop"));
  await Deno.symlink("gone.html", join(root, "broken.html"));
  const server = await serveReports(root, { port: 0 }), { url } = server;
  try {
    await test.step("it listens on loopback, and lists only reports", async () => {
      assert.equal(new URL(url).hostname, "127.0.0.1");
      const listings: Listing[] = await (await fetch(`${url}listings.json`)).json();
      assert.deepEqual(listings.map(({ path }) => path), ["a b/50% #1.html"]);
      assert.equal(await status(url, "/reports/a%20b/50%25%20%231.html"), 200);
    });

    await test.step("other files, links that lead out and paths that climb are not found", async () => {
      const paths = [
        "notes.html",
        "scan.csv",
        "link.html",
        "folder/beside.html",
        "../outside.html",
        "..%2Foutside.html",
        "%00.html",
        "%.html",
      ];
      for (const path of paths) assert.equal(await status(url, `/reports/${path}`), 404, path);
      assert.equal(await status(url, "/overlay?report=../outside.html&report=link.html"), 404);
      assert.equal(await status(url, "/overlay?report=notes.html"), 400);
    });

    await test.step("a foreign Host is refused, and so is any change", async () => {
      assert.equal(await status(url, "/", { host: "localhost:1234" }), 200);
      assert.equal(await status(url, "/", { host: "elsewhere.invalid" }), 403);
      for (const method of ["PUT", "DELETE"]) {
        assert.equal(await status(url, "/reports/a%20b/50%25%20%231.html", { method }), 404);
      }
    });

    await test.step("a busy port and a missing folder are bad input", async () => {
      await assert.rejects(serveReports(root, { port: Number(new URL(url).port) }), /in use/);
      await assert.rejects(serveReports(join(root, "scan.csv")), InputError);
    });
  } finally {
    await server.close();
    await Deno.remove(parent, { recursive: true });
  }
});

Deno.test("an overlay shades what was not measured, and a damaged report is named", async (test) => {
  const root = await Deno.makeTempDir();
  await writeReport(join(root, "cut.html"), exampleFit(UPRIGHT, { thetaMax: 110 }), { title: "To 110" });
  await writeBandReport(join(root, "band.html"), await exampleBand([3e9, 4e9, 5e9]), { title: "Band" });
  const whole = await Deno.readTextFile(join(root, "cut.html"));
  const damaged = { "half.html": whole.slice(0, whole.length / 2), "stub.html": whole.slice(0, 200) };
  for (const [name, text] of Object.entries(damaged)) await Deno.writeTextFile(join(root, name), text);
  await Deno.writeTextFile(join(root, "altered.html"), whole.replace('"sections":[', '"sections":'));
  const server = await serveReports(root, { port: 0 });
  const markup = async (path: string): Promise<string> =>
    (await (await fetch(server.url + path)).text()).split("<body>")[1].split("<script")[0];
  try {
    await test.step("a band is overlaid at the other's frequency", async () => {
      const page = await markup("overlay?report=band.html&report=cut.html");
      assert.match(page, /Not measured: To 110/);
      assert.match(page, /Band, 3 GHz, port A/);
    });

    await test.step("in the list, on its own page and in an overlay", async () => {
      const listings: Listing[] = await (await fetch(`${server.url}listings.json`)).json();
      const named = listings.filter(({ summary }) => summary.verdict?.heading === "Damaged" && !summary.hasPattern);
      assert.deepEqual(named.map(({ path }) => path).sort(), Object.keys(damaged));
      assert.match(await markup("reports/half.html"), /half\.html.*Damaged/);
      for (const name of ["half", "altered"]) {
        assert.match(await markup(`overlay?report=cut.html&report=${name}.html`), new RegExp(`${name}.html.*Damaged`));
      }
    });
  } finally {
    await server.close();
    await Deno.remove(root, { recursive: true });
  }
});

Deno.test("only a server on every interface answers to any IP address, and none to a foreign name", () => {
  assert.ok(isOwnName("[::1]:8000", "127.0.0.1"));
  assert.ok(isOwnName("Range-PC:8000", "range-pc"));
  assert.ok(isOwnName("192.0.2.7:8000", "0.0.0.0"));
  assert.ok(!isOwnName("192.0.2.7:8000", "127.0.0.1"));
  assert.ok(!isOwnName("localhost.elsewhere.invalid", "0.0.0.0"));
  assert.ok(!isOwnName("", "127.0.0.1"));
});

browserTest("the list shows new reports as they appear, and overlays two", async (_, browser, folder) => {
  const named = HOSTILE.replaceAll("/", "|"), lying = [dipole("electric", [0, 0, 0], [1, 0, 0])];
  await writePatternReport(join(folder, "upright.html"), fieldOf(UPRIGHT, sphereGrid(5)), { title: "Upright" });
  const server = await serveReports(folder, { port: 0 });
  try {
    await visit(browser, server.url, async (page) => {
      assert.match(await page.locator("article").textContent() ?? "", /Upright.*Peak directivity1\.76 dBi/);
      await page.getByLabel("Overlay upright.html").check();
      await writePatternReport(join(folder, `${named}.html`), fieldOf(lying, sphereGrid(3)), { title: HOSTILE });
      await page.getByLabel(`Overlay ${named}.html`).check();
      assert.equal(await overflows(page), false);
      await page.getByRole("button", { name: "Overlay cuts" }).click();

      await page.waitForURL(/overlay/);
      await page.getByLabel("Components").selectOption("θ and φ");
      await page.getByLabel("Cut 1", { exact: true }).selectOption("at θ");
      const plot = figure(page, "φ component, θ = 90°").first();
      assertNear(await savedValue(plot, `${HOSTILE} (dBi)`, "30"), 10 * Math.log10(1.5 / 4), 1e-3);
      assert.match(await plot.textContent() ?? "", /Upright/);
      assert.equal(await page.locator("article").getByRole("img", { name: "trace" }).count(), 2);
      assert.equal(await page.locator("img").count(), 0);

      await page.getByRole("link", { name: HOSTILE }).click();
      await page.getByRole("heading", { level: 1, name: HOSTILE }).waitFor();

      const title = "Before the radome was fitted, on the left wing of the second prototype";
      await writeBandReport(join(folder, "band.html"), await exampleBand([3e9, 4e9]), { title });
      await page.goto(`${server.url}overlay?report=band.html&report=upright.html`);
      await page.getByLabel("Frequency").selectOption("4 GHz");
      await page.getByLabel("Port", { exact: true }).selectOption("Port B");
      await page.getByLabel("Cut 1", { exact: true }).selectOption("at θ");
      const total = figure(page, "Total, θ = 90°").first();
      assertNear(await savedValue(total, `${title}, 4 GHz, port B (dBi)`, "30"), 10 * Math.log10(1.5 / 4), 2e-3);
      assert.ok((await total.textContent())!.includes(title));
      assert.deepEqual(await clashingLabels(page), []);
    }, { viewport: { width: 390, height: 800 } });
  } finally {
    await server.close();
  }
});
