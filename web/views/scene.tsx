import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { drawScene, FIRST_VIEW, type Scene } from "../plots/scene.tsx";
import { Choice } from "./controls.tsx";
import { type Drag, Figure } from "./figure.tsx";

const DEGREES_PER_PIXEL = 0.5;

/** A 3D view that the reader turns, moves and zooms. */
export function SceneFigure({ title, scene }: { title: string; scene: Scene }): VNode {
  const [camera, setCamera] = useState(FIRST_VIEW), [moving, setMoving] = useState(false);
  const [pans, setPans] = useState(false);
  const zoom = (factor: number): void =>
    setCamera({ ...camera, zoom: Math.min(32, Math.max(0.25, camera.zoom * factor)) });

  function follow({ dx, dy, shifted, done }: Drag): void {
    setMoving(!done);
    setCamera((camera) => {
      const { azimuth, elevation, zoom, pan = [0, 0] } = camera;
      if (pans !== shifted) return { ...camera, pan: [pan[0] + dx / zoom, pan[1] + dy / zoom] };
      return {
        ...camera,
        azimuth: azimuth - DEGREES_PER_PIXEL * dx,
        elevation: Math.min(90, Math.max(-90, elevation + DEGREES_PER_PIXEL * dy)),
      };
    });
  }

  return (
    <Figure
      title={title}
      draw={(width) => drawScene(scene, camera, width, moving ? 1 : 2)}
      inputs={[scene, camera, moving]}
      onDrag={follow}
      holdsTouch={pans}
    >
      <div class="controls">
        <button type="button" aria-label="Zoom in" onClick={() => zoom(1.4)}>+</button>
        <button type="button" aria-label="Zoom out" onClick={() => zoom(1 / 1.4)}>−</button>
        <button type="button" onClick={() => setCamera(FIRST_VIEW)}>Reset</button>
        <Choice label="Drag to" value={pans} choices={[[false, "turn"], [true, "move"]]} onChange={setPans} />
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
