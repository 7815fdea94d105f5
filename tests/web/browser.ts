import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";

const PROGRAMS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

function findChromium(): string {
  const folders = (Deno.env.get("PATH") ?? "").split(delimiter);
  const found = Deno.env.get("NEARFAR_CHROMIUM") ??
    PROGRAMS.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
  assert.ok(found, "These tests need Chromium. Install it, or name its program in NEARFAR_CHROMIUM.");
  return found;
}

/** A test with a browser and an empty folder, both of which are gone afterwards. */
export function browserTest(
  name: string,
  run: (test: Deno.TestContext, browser: Browser, folder: string) => Promise<void>,
): void {
  // Playwright leaves timers and pipes for its process to end.
  Deno.test({ name, sanitizeOps: false, sanitizeResources: false }, async (test) => {
    const browser = await chromium.launch({ executablePath: findChromium() }), folder = await Deno.makeTempDir();
    try {
      await run(test, browser, folder);
    } finally {
      await browser.close();
      await Deno.remove(folder, { recursive: true });
    }
  });
}

/** Opens a page and uses it. It fails on any console error, and on any request beyond the file or its server. */
export async function visit(
  browser: Browser,
  address: string,
  use: (page: Page) => Promise<void>,
  options: BrowserContextOptions = {},
): Promise<void> {
  const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, ...options });
  const page = await context.newPage(), faults: string[] = [];
  const allowed = (url: string): boolean =>
    /^(data|blob):/.test(url) || (address.startsWith("file:") ? url === address : url.startsWith(address));
  page.setDefaultTimeout(120_000);
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("request", (request) => allowed(request.url()) || faults.push(`request for ${request.url()}`));
  try {
    await page.goto(address);
    if (options.javaScriptEnabled !== false) await page.locator("body.scripted").waitFor();
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await context.close();
  }
}

export function figure(page: Page, title: string): Locator {
  return page.locator("figure", { has: page.getByRole("heading", { name: title, exact: true }) });
}

/** The text of the file that one of a figure's buttons saves. */
export async function save(plot: Locator, button: "SVG" | "CSV"): Promise<string> {
  const [download] = await Promise.all([
    plot.page().waitForEvent("download"),
    plot.getByRole("button", { name: button }).click(),
  ]);
  return await Deno.readTextFile(await download.path());
}

/** Whether anything sticks out sideways, so that the whole page scrolls. */
export function overflows(page: Page): Promise<boolean> {
  return page.evaluate("document.documentElement.scrollWidth > innerWidth");
}
