import type { Command } from "commander";
import { serveReports } from "../web/server.ts";
import { type CommonFlags, defineCommand, option } from "./support/command.ts";
import { Session } from "./support/session.ts";
import { wholeNumber } from "./support/values.ts";

interface Flags extends CommonFlags {
  port?: number;
  host?: string;
}

export function serveCommand(): Command {
  return defineCommand({
    name: "serve",
    summary: "browse and overlay the reports in a folder",
    operands: { "<dir>": "the folder" },
    options: [
      option("--port <n>", "the port; 0 takes any free one (default: 8000)", wholeNumber(0, 65535)),
      option("--host <address>", "listen on this address instead of loopback"),
    ],
    examples: ["nearfar serve . --port 8080"],
  }).action((folder: string, flags: Flags) =>
    // The open server keeps the process alive after the address has been printed.
    Session.perform(flags, async () => {
      const { url } = await serveReports(folder, { port: flags.port, host: flags.host });
      return { json: { url, port: Number(new URL(url).port) }, text: `Serving ${folder} at ${url}\nCtrl-C stops it.` };
    })
  );
}
