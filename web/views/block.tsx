import type { VNode } from "preact";
import type { PlainBlock } from "../content.ts";
import { drawPlaneMap } from "../plots/plane_map.tsx";
import { drawScatter } from "../plots/scatter.tsx";
import { ChartFigure, Figure } from "./figure.tsx";
import { PatternView } from "./pattern.tsx";
import { ScanView } from "./scan.tsx";
import { ModelFigures } from "./scene.tsx";
import { TableView } from "./table.tsx";

export function BlockView({ block }: { block: PlainBlock }): VNode {
  switch (block.type) {
    case "table":
      return <TableView table={block.table} />;
    case "chart":
      return <ChartFigure chart={block.chart} />;
    case "scatter":
      return (
        <Figure
          title={block.scatter.title}
          draw={(width) => drawScatter(block.scatter, width)}
          inputs={[block]}
        />
      );
    case "map":
      return <Figure title={block.map.title} draw={(width) => drawPlaneMap(block.map, width)} inputs={[block]} />;
    case "scene":
      return <ModelFigures title={block.title} scene={block.scene} />;
    case "pattern":
      return <PatternView pattern={block.pattern} />;
    case "scan":
      return <ScanView scan={block.scan} />;
  }
}
