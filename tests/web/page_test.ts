import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { csvParseRows } from "d3";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { writeCaseReport, writePlanReport, writeReport, writeStudyReport, writeSweepReport } from "../../web/mod.ts";
import { browserTest, figure, overflows, save, visit } from "./browser.ts";
import { exampleFit, exampleModel, examplePlan, exampleStudy, fieldOf, HOSTILE, UPRIGHT } from "./fixtures.ts";

const PHONE = { viewport: { width: 360, height: 740 } };

browserTest("reports in Chromium", async (test, browser, folder) => {
  const path = (name: string): string => join(folder, `${name}.html`),
    address = (name: string): string => pathToFileURL(path(name)).href;
  const fit = exampleFit(UPRIGHT, { thetaMax: 150 }, { ...exampleModel(), file: `${HOSTILE}.toml` });
  const texts = { title: HOSTILE, warnings: [HOSTILE], inputs: { [HOSTILE]: HOSTILE }, options: { probe: HOSTILE } };
  await writeReport(path("fit"), fit, { ...texts, reference: fieldOf(UPRIGHT, sphereGrid(5)) });

  await visit(browser, address("fit"), async (page) => {
    await test.step("names full of HTML stay text", async () => {
      assert.equal(await page.locator("h1").textContent(), HOSTILE);
      assert.equal(await page.title(), `${HOSTILE} · nearfar`);
      assert.equal(await page.getByRole("cell", { name: `${HOSTILE}.toml` }).count(), 1);
      assert.equal(await page.locator("img").count(), 0);
    });

    await test.step("a chosen cut is saved as CSV, and holds the dipole's 1.5 sin² θ", async () => {
      await page.getByLabel("Angle of cut 1").fill("37");
      await page.getByLabel("Angle of cut 1").press("Enter");
      const [header, ...rows] = csvParseRows(await save(figure(page, "θ component, φ = 37°"), "CSV"));
      const column = header.indexOf("Reconstruction (dBi)"), row = rows.find(([theta]) => theta === "-30")!;
      assert.equal(rows.length, 361);
      assert.ok(Math.abs(Number(row[column]) - 10 * Math.log10(1.5 / 4)) < 1e-3, row.join());
    });

    await test.step("the pointer reads values", async () => {
      const plot = figure(page, "θ component, θ = 90°");
      await plot.locator(".plot > svg").hover();
      assert.match(await plot.locator("output").textContent() ?? "", /φ = \d+°.*Reconstruction 1\.76 dBi/);
      const map = figure(page, "Whole sphere: total");
      await map.locator(".plot > svg").hover();
      assert.match(await map.locator("output").textContent() ?? "", /θ = \d+°, φ = \d+°Directivity \(dBi\) 1\.\d\d/);
    });

    await test.step("a linear field is half of each circular component", async () => {
      await page.getByLabel("Components").selectOption("Circular");
      const plot = figure(page, "Left-hand circular, θ = 90°");
      await plot.locator(".plot > svg").hover();
      assert.match(await plot.locator("output").textContent() ?? "", /Reconstruction −1\.25 dBi/);
    });

    await test.step("the other controls change their plots", async () => {
      await page.getByLabel("Cut 2", { exact: true }).selectOption("at φ");
      await figure(page, "Main beam, φ = 0°").waitFor();
      await page.getByLabel("Range").selectOption("20 dB");
      await figure(page, "Right-hand circular, φ = 0°").getByText("−40", { exact: true }).waitFor({
        state: "detached",
      });
      await page.getByLabel("Map").selectOption("Difference from the reference");
      await figure(page, "Whole sphere: difference from the reference").waitFor();
      await page.getByLabel("Scan line").selectOption("φ = 45°");
      await figure(page, "Eθ phase, φ = 45°").waitFor();
    });

    await test.step("a 3D view turns, zooms and comes back", async () => {
      const view = figure(page, "Surface currents"), picture = view.locator("image").first();
      const first = (await picture.getAttribute("href"))!;
      const showsFirst = (wanted: boolean): Promise<unknown> =>
        picture.elementHandle().then((image) =>
          page.waitForFunction(
            ([image, first, wanted]) => (image!.getAttribute("href") === first) === wanted,
            [image, first, wanted] as const,
          )
        );
      const moves = [
        () => view.locator(".plot > svg").dragTo(view.locator(".plot > svg"), { targetPosition: { x: 100, y: 100 } }),
        () => view.locator(".plot > svg").press("ArrowLeft"),
        () => view.getByRole("button", { name: "Zoom in" }).click(),
      ];
      for (const move of moves) {
        await move();
        await showsFirst(false);
        await view.getByRole("button", { name: "Reset" }).click();
        await showsFirst(true);
      }
    });

    await test.step("a saved SVG stands alone", async () => {
      const svg = await save(figure(page, "Surface currents"), "SVG");
      assert.match(svg, /^<svg [^>]*xmlns="http:\/\/www.w3.org\/2000\/svg".*>Surface currents<.*data:image\/png/s);
      const width = await page.evaluate(async (svg) => {
        const image = new Image();
        image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
        await image.decode();
        return image.naturalWidth;
      }, svg);
      assert.equal(width, 536);
    });

    await test.step("it fits a phone, with plots redrawn to its width", async () => {
      await page.setViewportSize(PHONE.viewport);
      await page.locator('svg[viewBox^="0 0 332 "]').first().waitFor();
      assert.equal(await overflows(page), false);
    });
  });

  await test.step("plots show with scripts off and in print, and controls do not", () =>
    visit(browser, address("fit"), async (page) => {
      for (const media of ["screen", "print"] as const) {
        await page.emulateMedia({ media });
        for (
          const title of [
            "θ component, θ = 90°",
            "Whole sphere: total",
            "3D pattern",
            "Surface currents",
            "Singular values of the fit",
          ]
        ) {
          assert.ok((await figure(page, title).locator(".plot > svg").boundingBox())!.height > 150, title);
        }
        assert.equal(await page.locator("button:visible, select:visible").count(), 0);
      }
      assert.equal(await page.locator("h1").textContent(), HOSTILE);
    }, { javaScriptEnabled: false }));

  const rows = [{ frequency: 3e9, directivityDbi: 2, estimatedError: 0.01, report: "3 GHz #1/report.html" }, {
    frequency: 4e9,
    failure: HOSTILE,
  }];
  const others: Record<string, (path: string) => Promise<void>> = {
    study: (path) => writeStudyReport(path, exampleStudy(), texts),
    plan: (path) => writePlanReport(path, examplePlan(), { ...texts, model: exampleModel() }),
    case: (path) => writeCaseReport(path, exampleModel(), texts),
    sweep: (path) => writeSweepReport(path, { rows }, texts),
  };
  for (const [name, write] of Object.entries(others)) {
    await test.step(`the ${name} report works on a phone`, async () => {
      await write(path(name));
      await visit(browser, address(name), async (page) => {
        assert.ok((await save(page.locator("figure").first(), "CSV")).trim().split("\n").length > 1);
        assert.equal(await page.locator("img").count(), 0);
        assert.equal(await overflows(page), false);
      }, PHONE);
    });
  }
});
