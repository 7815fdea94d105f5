/// <reference lib="dom" />
/** The page script. `./task page` bundles it into generated/page.js, which every page embeds. */

import { render } from "preact";
import type { Page } from "../content.ts";
import { unpack } from "../pack.ts";
import { PageView } from "../views/page.tsx";

const page = unpack(document.getElementById("nearfar-page")!.textContent!) as Page;
const root = document.getElementById("root")!;

// Plots are redrawn at the window's width, so the static ones are replaced and not hydrated.
root.replaceChildren();
document.body.classList.add("scripted");
render(<PageView page={page} />, root);
