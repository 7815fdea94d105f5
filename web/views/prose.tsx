import { createContext, type VNode } from "preact";
import { useContext } from "preact/hooks";
import type { BandPatterns } from "../content.ts";
import { linkedPieces } from "../links.ts";

/** The results that the page can open. */
export const OpenableBand = createContext<BandPatterns | undefined>(undefined);

/** Text in which a number keeps its unit on the same line, and each result that it names is a link. */
export function Prose({ text, link }: { text: string; link?: string }): VNode {
  const band = useContext(OpenableBand);
  const pieces = band && !link ? linkedPieces(text, band) : [{ text, link }];
  return (
    <>
      {pieces.map(({ text, link }, i) => {
        const shown = text.replace(/(?<=\d) (?=(%|dB[im]?|mm|λ|σ|ns|[kMG]Hz)(?!\w))/g, "\u00a0");
        return link ? <a key={i} href={link}>{shown}</a> : shown;
      })}
    </>
  );
}
