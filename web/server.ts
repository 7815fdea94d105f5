import { isIP } from "node:net";
import { hostname } from "node:os";
import { basename } from "node:path";
import { type Context, Hono } from "hono";
import { secureHeaders } from "hono/secure-headers";
import { InputError } from "../lib/common/errors.ts";
import type { Listing, Page, PatternChoice, Verdict } from "./content.ts";
import { readEmbedded, renderDocument } from "./document.tsx";
import { DAMAGED, ReportFolder } from "./folder.ts";
import { patternsIn } from "./overlay.ts";

const MISSING: Verdict = { tone: "bad", heading: "Not found", text: "There is no such report." };
const NOT_TWO: Verdict = { tone: "caution", heading: "Two are needed", text: "Go back, and tick exactly two reports." };
const NO_PATTERN: Verdict = { tone: "caution", heading: "No pattern", text: "This report holds no cuts to overlay." };

/** Where a server listens. */
export interface ServeOptions {
  /** By default 8000; 0 takes any free port. */
  port?: number;
  /** The address to listen on, by default 127.0.0.1. */
  host?: string;
  /** Stops the server. */
  signal?: AbortSignal;
}

/** A running server. */
export interface ReportServer {
  /** Of the list of reports. */
  url: string;
  /** Resolves once the server has stopped. */
  finished: Promise<void>;
  /** Stops it. */
  close(): Promise<void>;
}

/**
 * Lists the reports under a folder, serves them, and overlays the cuts of any two. It changes no file.
 *
 * @param folder Searched with its subfolders.
 * @param options The `port`, of which 0 takes any that is free; the `host`, by default loopback; and a `signal`.
 * @example
 * ```ts
 * import { serveReports } from "nearfar/report";
 *
 * const server = await serveReports(".", { port: 0 });
 * console.log(server.url);
 * await server.close();
 * ```
 */
export async function serveReports(
  folder: string,
  { port = 8000, host = "127.0.0.1", signal }: ServeOptions = {},
): Promise<ReportServer> {
  const root = await Deno.realPath(folder).catch(() => undefined);
  if (!root || !(await Deno.stat(root)).isDirectory) {
    throw new InputError("There is no such folder.", {
      file: folder,
      remedy: "Name the folder that holds the reports.",
    });
  }
  const address = host.replace(/^\[(.*)\]$/, "$1").toLowerCase(), { fetch } = routes(root, address);
  try {
    const server = Deno.serve({ port, hostname: address, signal, onListen() {} }, (request) => fetch(request));
    const name = isWildcard(address) ? "localhost" : isIP(address) === 6 ? `[${address}]` : address;
    return { url: `http://${name}:${server.addr.port}/`, finished: server.finished, close: () => server.shutdown() };
  } catch (cause) {
    if (cause instanceof Deno.errors.AddrInUse) {
      throw new InputError(`Port ${port} is in use.`, { remedy: "Choose another with the option `port`.", cause });
    }
    throw new InputError(`Cannot listen on ${host}, port ${port}: ${(cause as Error).message}`, {
      remedy: "Give the option `host` an address of this machine, and the option `port` a number from 1024 to 65535.",
      cause,
    });
  }
}

function routes(root: string, address: string): Hono {
  const app = new Hono(), reports = new ReportFolder(root);
  app.use(secureHeaders({ strictTransportSecurity: false, crossOriginOpenerPolicy: false, originAgentCluster: false }));
  app.use(async (context, next) => {
    if (!isOwnName(context.req.header("host") ?? "", address)) {
      return context.text("This server does not answer to that name. Use the address that it printed.", 403);
    }
    context.header("Cache-Control", "no-store");
    await next();
  });
  app.get(
    "/",
    async (context) =>
      context.html(renderDocument({ view: "index", folder: basename(root) || root, listings: await reports.list() })),
  );
  app.get("/listings.json", async (context) => context.json(await reports.list()));
  app.get("/reports/:path{.+}", async (context) => {
    const path = context.req.param("path"), report = await reports.read(path);
    if (!report) return notice(context, 404, path, MISSING);
    return report.summary.verdict === DAMAGED ? notice(context, 422, path, DAMAGED) : context.html(report.html);
  });
  app.get("/overlay", async (context) => {
    const paths = context.req.queries("report") ?? [];
    if (paths.length !== 2) return notice(context, 400, "Overlay", NOT_TWO);
    const listings: Listing[] = [], choices: PatternChoice[][] = [];
    for (const path of paths) {
      const found = await reports.read(path);
      if (!found) return notice(context, 404, path, MISSING);
      const page = readEmbedded(found.html, "page") as Page | undefined;
      if (page?.view !== "report" || found.summary.verdict === DAMAGED) return notice(context, 422, path, DAMAGED);
      if (!found.summary.hasPattern) return notice(context, 400, path, NO_PATTERN);
      listings.push({ path, summary: found.summary });
      choices.push(patternsIn(page.report));
    }
    return context.html(renderDocument({ view: "overlay", listings, choices }));
  });
  return app;
}

function notice(context: Context, status: 400 | 404 | 422, title: string, verdict: Verdict): Response {
  return context.html(renderDocument({ view: "notice", title, verdict }), status);
}

function isWildcard(address: string): boolean {
  return address === "0.0.0.0" || address === "::";
}

/**
 * Whether a Host header names this server. A foreign name that resolves here is how another site's page would read
 * the reports (DNS rebinding). A bare IP address cannot be rebound, so a server on every interface takes any.
 */
export function isOwnName(header: string, address: string): boolean {
  const match = /^(?:\[([^\]]+)\]|([^:]+))(?::\d+)?$/.exec(header.toLowerCase()), name = match?.[1] ?? match?.[2];
  if (!name) return false;
  if ([address, "localhost", "127.0.0.1", "::1"].includes(name)) return true;
  return isWildcard(address) && (isIP(name) > 0 || name === hostname().toLowerCase());
}
