import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { analyseBand } from "../../lib/analysis/band.ts";
import { sphereGrid } from "../../lib/pattern/grid.ts";
import { writeBandReport, writeCaseReport, writePlanReport, writeReport, writeStudyReport } from "../../web/mod.ts";
import { browserTest, figure, overflows, save, savedValue, visit } from "./browser.ts";
import {
  assertNear,
  exampleBand,
  exampleFit,
  exampleModel,
  examplePlan,
  exampleStudy,
  fieldOf,
  HOSTILE,
  UPRIGHT,
  writeExampleSweep,
} from "./fixtures.ts";

const PHONE = { viewport: { width: 390, height: 800 } };

browserTest("reports opened as files", async (test, browser, folder) => {
  const path = (name: string): string => join(folder, `${name}.html`),
    address = (name: string): string => pathToFileURL(path(name)).href;
  const fit = exampleFit(UPRIGHT, { thetaMax: 150 }, { ...exampleModel(), file: `${HOSTILE}.toml` });
  const texts = { title: HOSTILE, warnings: [HOSTILE], inputs: { [HOSTILE]: HOSTILE }, options: { probe: HOSTILE } };
  const band = await analyseBand([fit], { references: [fieldOf(UPRIGHT, sphereGrid(5))] });
  await writeReport(path("fit"), fit, { ...texts, band });

  await Deno.writeTextFile(path("elsewhere"), "<!doctype html><meta charset=utf-8><title>Elsewhere</title>");

  await visit(browser, address("fit"), async (page) => {
    await test.step("names full of HTML stay text", async () => {
      assert.equal(await page.locator("h1").textContent(), HOSTILE);
      assert.equal(await page.title(), `${HOSTILE} · nearfar`);
      assert.equal(await page.getByRole("cell", { name: `${HOSTILE}.toml` }).count(), 1);
      assert.equal(await page.locator("img").count(), 0);
    });

    await test.step("a chosen cut is saved as CSV, and holds the dipole's 1.5 sin² θ", async () => {
      for (const key of ["ControlOrMeta+a", "3", "7", "Enter"]) await page.getByLabel("Angle of cut 1").press(key);
      const level = await savedValue(figure(page, "θ component, φ = 37°"), "Reconstruction (dBi)", "-30");
      assertNear(level, 10 * Math.log10(1.5 / 4), 1e-3);
    });

    await test.step("after a link and Back, the controls and the plots agree", async () => {
      await page.goto(address("elsewhere"));
      await page.goBack();
      await page.locator("body.scripted").waitFor();
      const angle = await page.getByLabel("Angle of cut 1").inputValue();
      assert.equal(await figure(page, `θ component, φ = ${angle}°`).count(), 1);
    });

    await test.step("a saved plot names its co-polarisation", async () => {
      const names = [];
      for (const angle of [0, 90]) {
        await page.getByLabel("Components").selectOption({ index: angle ? 2 : 1 });
        const plot = page.locator("figure", { hasText: new RegExp(`^Co-polar \\(Ludwig-3 at ${angle}°`) }).first();
        const { name, text } = await save(plot, "SVG");
        assert.ok(text.includes(`Ludwig-3 at ${angle}°`));
        names.push(name);
      }
      assert.notEqual(names[0], names[1]);
      await page.getByLabel("Components").selectOption("θ and φ");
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
      await figure(page, "Main beam, φ = 0°").last().waitFor();
      await page.getByLabel("Range").selectOption("20 dB");
      await figure(page, "Right-hand circular, φ = 0°").last().getByText("−40", { exact: true }).waitFor({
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
        () => view.locator(".plot > svg").press("Shift+ArrowUp"),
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
      const { text: svg } = await save(figure(page, "Surface currents"), "SVG");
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
      // Firefox's scroll bar takes some of the width.
      const width = await page.evaluate("document.documentElement.clientWidth - 28");
      await page.locator(`svg[viewBox^="0 0 ${width} "]`).first().waitFor();
      assert.equal(await overflows(page), false);
    });
  });

  // Firefox's driver cannot turn scripts off.
  const html = await Deno.readTextFile(path("fit"));
  await Deno.writeTextFile(path("bare"), html.slice(0, html.indexOf('<script type="module">')));
  await test.step("plots show without the script and in print, and controls do not", () =>
    visit(browser, address("bare"), async (page) => {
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
    }, { scripted: false }));

  await writeBandReport(path("band"), await exampleBand([2.8e9, 3e9, 3.2e9], { region: { theta: [0, 90] } }), texts);
  await test.step("a band's frequency and port are chosen, on a phone", () =>
    visit(browser, address("band"), async (page) => {
      await page.getByLabel("Cut 1", { exact: true }).selectOption("at θ");
      // On the horizon the upright dipole is the best, and the other has 1.5 sin² φ.
      const each = figure(page, "Total, θ = 90° · 3 GHz, best of the ports").first();
      assertNear(await savedValue(each, "Best port (dBi)", "30"), 1.761, 2e-3);
      await page.getByLabel("Port", { exact: true }).selectOption("Port B");
      await page.getByRole("button", { name: "Step up" }).click();
      await page.getByLabel("Components").selectOption("θ and φ");
      const polar = page.locator("figure", { hasText: /^Polar cut .*θ = 90° · 3\.2 GHz, port B/ }).first();
      assertNear(await savedValue(polar, "φ component (dBi)", "30"), 10 * Math.log10(1.5 / 4), 2e-3);
      assert.equal(await overflows(page), false);
    }, PHONE));

  const others: Record<string, (path: string) => Promise<void>> = {
    study: (path) => writeStudyReport(path, exampleStudy(), texts),
    plan: (path) => writePlanReport(path, examplePlan(), { ...texts, model: exampleModel() }),
    case: (path) => writeCaseReport(path, exampleModel(), texts),
    sweep: (path) => writeExampleSweep(path, "3 GHz #1/report.html", HOSTILE, texts),
  };
  for (const [name, write] of Object.entries(others)) {
    await test.step(`the ${name} report works on a phone`, async () => {
      await write(path(name));
      await visit(browser, address(name), async (page) => {
        assert.ok((await save(page.locator("figure").first(), "CSV")).text.trim().split("\n").length > 1);
        assert.equal(await page.locator("img").count(), 0);
        assert.equal(await overflows(page), false);
      }, PHONE);
    });
  }
});
