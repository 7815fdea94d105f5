/// <reference lib="dom" />
import { useLayoutEffect, useState } from "preact/hooks";
import { fragmentOf, type Selection, selectionIn } from "../links.ts";

/**
 * What the reader has open, and a way to change it. It is kept in the address, so that a link opens it and a reload
 * keeps it; and in the history's entry, for when the address names a section. `reveal` brings it into view.
 */
export function useSelection(reveal: () => void): [Selection, (selection: Selection) => void] {
  const [selection, select] = useState<Selection>({});

  useLayoutEffect(() => {
    const mounted = new AbortController(), { signal } = mounted;
    let last: Selection = {};
    function follow(): void {
      last = selectionIn(location.hash) ?? history.state ?? last;
      history.replaceState(last, "");
      select(last);
    }
    addEventListener("hashchange", follow, { signal });
    addEventListener("click", ({ target }) => {
      const link = (target as Element).closest("a")?.getAttribute("href") ?? "";
      if (!link.startsWith("#")) return;
      last = history.state ?? last;
      if (selectionIn(link)) reveal();
    }, { signal });

    // After a reload the entry has its state, and the browser puts the page back where it was.
    if (selectionIn(location.hash) && !history.state) requestAnimationFrame(reveal);
    follow();
    return () => mounted.abort();
  }, []);

  return [selection, (chosen) => {
    history.replaceState(chosen, "", fragmentOf(chosen));
    select(chosen);
  }];
}
