import { isIP } from "node:net";
import { hostname } from "node:os";
import { basename } from "node:path";
import { Hono } from "hono";
import { secureHeaders } from "hono/secure-headers";
import { InputError } from "../lib/common/errors.ts";
import type { Page } from "./content.ts";
import { readEmbedded, renderDocument } from "./document.tsx";
import { ReportFolder } from "./folder.ts";
import type { Pattern } from "./pattern/pattern.ts";

export interface ServeOptions {
  /** By default 8000; 0 takes any free port. */
  port?: number;
  /** The address to listen on, by default 127.0.0.1. */
  host?: string;
  /** Stops the server. */
  signal?: AbortSignal;
}

export interface ReportServer {
  /** Of the list of reports. */
  url: string;
  /** Resolves once the server has stopped. */
  finished: Promise<void>;
  close(): Promise<void>;
}

/** Lists the reports under a folder, serves them, and overlays the cuts of any two. It changes no file. */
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
      throw new InputError(`Port ${port} is in use.`, { remedy: "Choose another with --port.", cause });
    }
    throw new InputError(`Cannot listen on ${host}, port ${port}: ${(cause as Error).message}`, {
      remedy: "Give --host an address of this machine, and --port a number from 1024 to 65535.",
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
    const report = await reports.read(context.req.param("path"));
    return report ? context.html(report.html) : context.text("There is no such report.", 404);
  });
  app.get("/overlay", async (context) => {
    const paths = context.req.queries("report") ?? [];
    if (paths.length !== 2) return context.text("Go back, and tick exactly two reports.", 400);
    const [a, b] = await Promise.all(paths.map((path) => reports.read(path)));
    if (!a || !b) return context.text("There is no such report.", 404);
    const [first, second] = [patternIn(a.html), patternIn(b.html)];
    if (!first || !second) return context.text("One of these reports holds no pattern to overlay.", 400);
    return context.html(renderDocument({
      view: "overlay",
      listings: [{ path: a.path, summary: a.summary }, { path: b.path, summary: b.summary }],
      patterns: [first, second],
    }));
  });
  return app;
}

function patternIn(html: string): Pattern | undefined {
  const page = readEmbedded(html, "page") as Page | undefined;
  const blocks = page?.view === "report" ? page.report.sections.flatMap((section) => section.blocks) : [];
  const pattern = blocks.find((block) => block.type === "pattern")?.pattern;
  return pattern && { ...pattern, reference: undefined };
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
