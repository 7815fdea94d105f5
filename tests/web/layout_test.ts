import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { range } from "d3";
import type { Page } from "playwright-core";
import { analyseBand } from "../../lib/analysis/band.ts";
import { ETA } from "../../lib/common/constants.ts";
import { writeBandReport, writePlacementReport, writeReport, writeStudyReport } from "../../web/mod.ts";
import { dipole } from "../support/dipoles.ts";
import { browserTest, clashingLabels, figure, overflows, save, visit } from "./browser.ts";
import { exampleFit, exampleStudy, exampleSurvey, radiatorOf, UPRIGHT } from "./fixtures.ts";

const PHONE = { width: 360, height: 800 };

/** A fit with eight strays in a heap, and a row of neighbouring elements that all stand out. */
function writeCrowded(path: string): Promise<void> {
  const strays = range(8).map((i) => ({ position: [0.002 * i, 0.05, 0.001 * i], levelDb: -20 - i, evidence: 100 }));
  const elements = range(6).map((i) => ({
    name: `Element ${i + 1}`,
    position: [0.004 * i, 0, 0],
    levelDb: -20,
    phaseDeg: 0,
    phaseErrorDeg: 0,
    flag: "dead",
  }));
  const grid = ["x", "y"].map((axis) => ({ axis, coordinates: Float64Array.of(-0.05, 0, 0.05) }));
  const aperture = {
    axis: "z",
    at: 0,
    side: 1,
    grid,
    amplitude: new Float64Array(9).fill(1),
    phase: new Float64Array(9),
  };
  const diagnosis = { love: [undefined], array: { elements, misfit: 0.01 }, aperture };
  return writeReport(path, exampleFit(UPRIGHT, { strays, thetaMax: 150 }), { diagnosis });
}

/** Waits until every plot has been drawn at a width in this range. */
async function redrawn(page: Page, widths: [number, number]): Promise<void> {
  await page.waitForFunction(
    ([least, most]) =>
      [...document.querySelectorAll<SVGSVGElement>(".plot > svg")].every(({ viewBox: { baseVal } }) =>
        baseVal.width >= least && baseVal.width <= most
      ),
    widths,
  );
}

browserTest("a page can be read at any width", async (test, browser, folder) => {
  const path = (name: string): string => join(folder, `${name}.html`);
  const address = (name: string): string => pathToFileURL(path(name)).href;

  // The beam of a Huygens source turns from +x to +y over a very narrow band, whose ticks have long labels.
  const radiators = [0, 90].flatMap((phi, i) => {
    const across = [Math.sin(phi * Math.PI / 180), -Math.cos(phi * Math.PI / 180), 0];
    const sources = [dipole("electric", [0, 0, 0], [0, 0, 1]), dipole("magnetic", [0, 0, 0], across, [ETA, 0])];
    return ["A", "the feed on the left of the mast, as seen from the control room"].map((port) =>
      radiatorOf(sources, { frequency: 12.4e9 + 2.5e6 * i, port })
    );
  });
  await writeBandReport(path("band"), await analyseBand(radiators), { warnings: ["At 12.4025 GHz, port A: look."] });
  await writeCrowded(path("fit"));
  await writePlacementReport(path("places"), await exampleSurvey("least"));
  await writeStudyReport(path("study"), exampleStudy());

  const expected = { fit: ["8", "Element 6"], places: ["3"], study: ["Nyquist, alone"], band: [] };
  for (const [name, labels] of Object.entries(expected)) {
    await test.step(`no two labels overlap in the "${name}" report`, () =>
      visit(browser, address(name), async (page) => {
        async function check(): Promise<void> {
          assert.deepEqual(await clashingLabels(page), []);
          const shown = await page.locator(".plot text[stroke]").allTextContents();
          for (const label of labels) assert.ok(shown.includes(label), label);
        }
        await check();
        await page.evaluate(`dispatchEvent(new Event("beforeprint"))`);
        await redrawn(page, [420, 420]);
        await check();
        await page.setViewportSize(PHONE);
        await page.evaluate(`dispatchEvent(new Event("afterprint"))`);
        await redrawn(page, [0, PHONE.width]);
        await check();
        assert.equal(await overflows(page), false);
      }));
  }

  await visit(browser, address("band"), async (page) => {
    const chooser = page.getByLabel("Frequency", { exact: true });
    const table = page.locator(".table", { hasText: "Pattern figures" });

    await test.step("the main beam's cuts follow the peak, and its figures stand by the choice", async () => {
      await page.getByLabel("Port", { exact: true }).selectOption("Port A");
      await figure(page, "Main beam, φ = 0° · 12.4 GHz, port A").waitFor();
      await page.getByRole("link", { name: /12\.4025\sGHz, port A/ }).last().click();
      await figure(page, "Main beam, φ = 90° · 12.4025 GHz, port A").waitFor();
      const [choice, figures] = [(await chooser.boundingBox())!, (await table.boundingBox())!];
      assert.ok(choice.y >= 0 && figures.y < PHONE.height / 2, `${choice.y}, ${figures.y}`);
    });

    await test.step("a table is saved as CSV", async () => {
      assert.match((await save(table, "CSV")).text, /Peak directivity,4\.77 dBi/);
    });

    await test.step("a readout stands under its plot, and goes at a tap elsewhere", async () => {
      const plot = page.locator("figure").first();
      await plot.locator(".plot > svg").click();
      const [picture, readout] = [
        (await plot.locator(".plot > svg").boundingBox())!,
        (await plot.locator("output").boundingBox())!,
      ];
      assert.ok(readout.y >= picture.y + picture.height - 1);
      await page.locator("h1").dispatchEvent("click");
      await plot.locator("output").waitFor({ state: "detached" });
    });

    await test.step("a reload keeps the choice, even after a link to a section", async () => {
      await page.getByRole("link", { name: "Record" }).click();
      // The page notes the choice in the new entry a moment after the click, long before a person could reload.
      while (await page.evaluate(() => history.state === null)) await page.waitForTimeout(10);
      await page.reload();
      await figure(page, "Main beam, φ = 90° · 12.4025 GHz, port A").waitFor();
    });
  }, { viewport: PHONE });
});
