import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { csvParseRows } from "d3";
import {
  type Browser,
  type BrowserContextOptions,
  chromium,
  firefox,
  type LaunchOptions,
  type Locator,
  type Page,
} from "playwright-core";

/** In milliseconds. */
const PATIENCE = 120_000;

const BROWSERS = {
  Chromium: {
    programs: ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"],
    launch: (options: LaunchOptions) => chromium.launch(options),
  },
  Firefox: {
    programs: ["firefox-esr", "firefox"],
    // This channel drives a stock Firefox, by WebDriver BiDi. Without its cache of pages, Back loads the page again.
    launch: (options: LaunchOptions) =>
      firefox.launch({
        ...options,
        channel: "moz-firefox",
        firefoxUserPrefs: { "browser.sessionhistory.max_total_viewers": 0 },
      }),
  },
};

/** Where each browser puts the files that a page saves. */
const downloads = new Map<Browser, string>();

function findProgram(name: string, programs: string[]): string {
  const folders = (Deno.env.get("PATH") ?? "").split(delimiter), variable = `NEARFAR_${name.toUpperCase()}`;
  const found = Deno.env.get(variable) ??
    programs.flatMap((program) => folders.map((folder) => join(folder, program))).find((path) => existsSync(path));
  assert.ok(found, `These tests need ${name}. Install it, or name its program in ${variable}.`);
  return found;
}

/** A test in each browser, with an empty folder. Both are gone afterwards. */
export function browserTest(
  title: string,
  run: (test: Deno.TestContext, browser: Browser, folder: string) => Promise<void>,
): void {
  for (const [name, { programs, launch }] of Object.entries(BROWSERS)) {
    // Playwright leaves timers and pipes for its process to end.
    Deno.test({ name: `${title}, in ${name}`, sanitizeOps: false, sanitizeResources: false }, async (test) => {
      const folder = await Deno.makeTempDir(), downloadsPath = await Deno.makeTempDir({ dir: folder });
      const browser = await launch({ executablePath: findProgram(name, programs), downloadsPath });
      downloads.set(browser, downloadsPath);
      try {
        await run(test, browser, folder);
      } finally {
        await browser.close();
        await Deno.remove(folder, { recursive: true });
      }
    });
  }
}

/** Opens a page and uses it. It fails on any console error, and on any request beyond its folder or its server. */
export async function visit(
  browser: Browser,
  address: string,
  use: (page: Page) => Promise<void>,
  { scripted = true, ...options }: BrowserContextOptions & { scripted?: boolean } = {},
): Promise<void> {
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, ...options });
  const page = await context.newPage(), faults: string[] = [];
  const allowed = (url: string): boolean => /^(data|blob):/.test(url) || url.startsWith(new URL(".", address).href);
  page.setDefaultTimeout(PATIENCE);
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("request", (request) => allowed(request.url()) || faults.push(`request for ${request.url()}`));
  try {
    await page.goto(address);
    if (scripted) await page.locator("body.scripted").waitFor();
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await context.close();
  }
}

export function figure(page: Page, title: string): Locator {
  return page.locator("figure", { has: page.getByRole("heading", { name: title, exact: true }) });
}

/** The name and the text of the file that one of a figure's buttons saves. */
export async function save(plot: Locator, button: "SVG" | "CSV"): Promise<{ name: string; text: string }> {
  const browser = plot.page().context().browser()!;
  const click = (): Promise<void> => plot.getByRole("button", { name: button }).click();
  if (browser.browserType() === chromium) {
    const [download] = await Promise.all([plot.page().waitForEvent("download"), click()]);
    return { name: download.suggestedFilename(), text: await Deno.readTextFile(await download.path()) };
  }
  // Firefox does not tell the driver of a download, so its folder is watched.
  const folder = downloads.get(browser)!, deadline = Date.now() + PATIENCE;
  await click();
  while (Date.now() < deadline) {
    await setTimeout(50);
    const [name, ...others] = readdirSync(folder);
    const text = name && !name.endsWith(".part") && !others.length && await Deno.readTextFile(join(folder, name));
    if (!text) continue;
    await Deno.remove(join(folder, name));
    return { name, text };
  }
  assert.fail("Nothing was saved.");
}

/** One number of a figure's CSV: in the column with that heading, and the row that starts with `x`. */
export async function savedValue(plot: Locator, heading: string, x: string): Promise<number> {
  const [header, ...rows] = csvParseRows((await save(plot, "CSV")).text);
  assert.ok(header.includes(heading), header.join());
  return Number(rows.find(([first]) => first === x)![header.indexOf(heading)]);
}

/** Whether anything sticks out sideways, from the page or from a table's column of it. */
export function overflows(page: Page): Promise<boolean> {
  return page.evaluate(
    `[document.documentElement, ...document.querySelectorAll(".table")].some((box) => box.scrollWidth > box.clientWidth)`,
  );
}

/** The pairs of labels that lie over one another in any plot, and the labels that stick out of theirs. */
export function clashingLabels(page: Page): Promise<string[]> {
  return page.evaluate(() =>
    [...document.querySelectorAll(".plot > svg")].flatMap((plot) => {
      // A label's box has blank room above and below its letters.
      const labels = [...plot.querySelectorAll("text")].map((label) => {
        const { left, right, top, bottom } = label.getBoundingClientRect(),
          blank = 0.15 * Math.min(bottom - top, right - left);
        return {
          text: label.textContent,
          left: left + blank,
          right: right - blank,
          top: top + blank,
          bottom: bottom - blank,
        };
      });
      const frame = plot.getBoundingClientRect();
      const clashes = labels.flatMap((a, i) => [
        ...a.left < frame.left - 2 || a.right > frame.right + 2 ? [`"${a.text}" is cut off`] : [],
        ...labels.slice(0, i).filter((b) =>
          a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
        )
          .map((b) => `"${a.text}" is over "${b.text}"`),
      ]);
      return clashes.map((clash) => `${plot.getAttribute("aria-label")}: ${clash}`);
    })
  );
}
