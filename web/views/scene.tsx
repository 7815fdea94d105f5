import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";

import { drawScene, FIRST_VIEW, type Scene } from "../plots/scene.tsx";
import { Figure } from "./figure.tsx";

const DEGREES_PER_PIXEL = 0.5;

/** A 3D view that the reader turns and zooms. */
export function SceneFigure({ title, scene }: { title: string; scene: Scene }): VNode {
  const [camera, setCamera] = useState(FIRST_VIEW), [moving, setMoving] = useState(false);
  const zoom = (factor: number): void =>
    setCamera({ ...camera, zoom: Math.min(32, Math.max(0.25, camera.zoom * factor)) });

  function turn(dx: number, dy: number, done: boolean): void {
    setMoving(!done);
    setCamera(({ azimuth, elevation, zoom }) => ({
      azimuth: azimuth - DEGREES_PER_PIXEL * dx,
      elevation: Math.min(90, Math.max(-90, elevation + DEGREES_PER_PIXEL * dy)),
      zoom,
    }));
  }

  return (
    <Figure
      title={title}
      draw={(width) => drawScene(scene, camera, width, moving ? 1 : 2)}
      inputs={[scene, camera, moving]}
      onTurn={turn}
    >
      <div class="controls">
        <button type="button" aria-label="Zoom in" onClick={() => zoom(1.4)}>+</button>
        <button type="button" aria-label="Zoom out" onClick={() => zoom(1 / 1.4)}>−</button>
        <button type="button" onClick={() => setCamera(FIRST_VIEW)}>Reset</button>
        <span class="hint">Drag to turn</span>
      </div>
    </Figure>
  );
}

/** A model close up and, if the scene has samples, again from far enough to see them round it. */
export function ModelFigures({ title, scene }: { title: string; scene: Scene }): VNode {
  const close = useMemo(() => ({ ...scene, samples: undefined }), [scene]);
  return (
    <>
      <SceneFigure title={title} scene={close} />
      {scene.samples && <SceneFigure title="The model and the samples" scene={scene} />}
    </>
  );
}
