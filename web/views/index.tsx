import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { addressOf, type Listing } from "../content.ts";
import { byline, KeyFigures } from "./report.tsx";

const POLL_MILLISECONDS = 1500;

/** The reports under a folder, kept up to date. Choosing two for an overlay works without scripts too. */
export function IndexView({ folder, listings: first }: { folder: string; listings: Listing[] }): VNode {
  const [listings, setListings] = useState(first), [connected, setConnected] = useState(true);
  const [chosen, setChosen] = useState<string[]>();
  const present = chosen?.filter((path) => listings.some((listing) => listing.path === path));

  useEffect(() => {
    let timer: ReturnType<typeof setTimeout>;
    async function poll(): Promise<void> {
      const fresh = await fetch("/listings.json").then((response) => response.json()).catch(() => undefined);
      if (fresh) setListings(fresh);
      setConnected(Boolean(fresh));
      timer = setTimeout(poll, POLL_MILLISECONDS);
    }
    setChosen((chosen) => chosen ?? []);
    poll();
    return () => clearTimeout(timer);
  }, []);

  function toggle(path: string): void {
    const others = (present ?? []).filter((other) => other !== path);
    setChosen(present?.includes(path) ? others : [...others.slice(-1), path]);
  }

  return (
    <>
      <header>
        <p class="byline">{listings.length === 1 ? "1 report" : `${listings.length} reports`}</p>
        <h1>{folder}</h1>
      </header>
      <main>
        {!connected && <p class="verdict caution">The server does not answer, so this list may be out of date.</p>}
        <form action="/overlay">
          <div class="toolbar">
            <button type="submit" disabled={present && present.length !== 2}>Overlay cuts</button>
            <span class="hint">Tick two reports to draw their cuts together.</span>
          </div>
          {listings.length === 0 && (
            <p class="note">There is no report here yet. Write one with --report, and it will appear.</p>
          )}
          {listings.map((listing) => (
            <ListingView key={listing.path} listing={listing}>
              <input
                type="checkbox"
                name="report"
                autocomplete="off"
                value={listing.path}
                aria-label={`Overlay ${listing.path}`}
                disabled={!listing.summary.hasPattern}
                checked={present?.includes(listing.path)}
                onChange={() => toggle(listing.path)}
              />
            </ListingView>
          ))}
        </form>
      </main>
    </>
  );
}

/** The head of a page that leads back to the list. */
export function ServerHeader({ title }: { title: string }): VNode {
  return (
    <header>
      <p class="byline">
        <a href="/">All reports</a>
      </p>
      <h1>{title}</h1>
    </header>
  );
}

interface ListingProps {
  listing: Listing;
  /** Beside it. */
  children?: VNode;
  /** Under it. */
  controls?: VNode;
}

export function ListingView({ listing: { path, summary }, children, controls }: ListingProps): VNode {
  return (
    <article>
      {children}
      <div>
        <h2>
          <a href={addressOf(`reports/${path}`)}>{summary.title}</a>
        </h2>
        <p class="note">{path} · {byline(summary)}</p>
        {[summary.limits, summary.verdict].map((verdict, i) =>
          verdict && <span key={i} class={`verdict ${verdict.tone}`}>{verdict.heading}</span>
        )}
        {controls}
      </div>
      <KeyFigures figures={summary.figures.slice(0, 4)} />
    </article>
  );
}
