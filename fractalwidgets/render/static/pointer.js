// Turns pointer events into drags of handles, pans and zooms.

function handleAt(view, [px, py], reach) {
  let nearest = null;
  for (const { plot, scene } of view.regions()) {
    for (const handle of scene.handles) {
      const [x, y] = toScreen(plot, handle.x, handle.y);
      const distance = Math.hypot(x - px, y - py);
      if (distance < reach) {
        reach = distance;
        nearest = { kind: handle.kind, index: handle.index, plot, grip: [x - px, y - py] };
      }
    }
  }
  return nearest;
}

// Scales the window about the screen point `from`, and brings that point to `to`.
function moveWindow(view, from, to, factor) {
  const { plot } = view.regions()[0];
  const [x, y] = toData(plot, ...from);
  const [u, v] = toData(plot, ...to);
  const next = plot.window.map((edge, i) => (i < 2 ? x + (edge - u) * factor : y + (edge - v) * factor));
  const usable = (low, high) => high - low > Math.max(1e-12 * Math.abs(high), 1e-200) && high - low < 1e200;
  if (usable(next[0], next[1]) && usable(next[2], next[3])) view.setWindow(next);
}

function listenToPointer(view, signal) {
  const { canvas } = view;
  const pressed = new Map();
  const on = (name, listener) => canvas.addEventListener(name, (e) => view.frame && listener(e), { signal, passive: false });
  const place = (event) => [event.offsetX, event.offsetY];
  const under = (event) => handleAt(view, place(event), event.pointerType === "touch" ? 24 : 14);

  on("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, place(event));
    view.active = pressed.size === 1 ? under(event) : null;
  });
  on("pointermove", (event) => {
    const [now, before] = [place(event), pressed.get(event.pointerId)];
    if (!before) {
      const hovered = under(event);
      canvas.style.cursor = hovered ? "grab" : "crosshair";
      if (hovered?.kind !== view.active?.kind || hovered?.index !== view.active?.index) view.repaint();
      view.active = hovered;
      return;
    }
    pressed.set(event.pointerId, now);
    if (view.active) {
      const { kind, index, plot, grip } = view.active;
      const at = [now[0] + grip[0], now[1] + grip[1]];
      // A point follows the hand at once; a domain waits to hear where it has snapped.
      if (kind === "point") view.active.at = at;
      const [x, y] = toData(plot, ...at);
      view.request({ action: "drag", kind, index, x, y });
      view.repaint();
    } else if (pressed.size === 2) {
      const other = [...pressed].find(([id]) => id !== event.pointerId)[1];
      const span = (point) => Math.max(1, Math.hypot(point[0] - other[0], point[1] - other[1]));
      const middle = (point) => [(point[0] + other[0]) / 2, (point[1] + other[1]) / 2];
      moveWindow(view, middle(before), middle(now), span(before) / span(now));
    } else {
      moveWindow(view, before, now, 1);
    }
  });
  for (const name of ["pointerup", "pointercancel"]) {
    on(name, (event) => {
      pressed.delete(event.pointerId);
      view.active = null;
      view.repaint();
    });
  }
  on("dblclick", (event) => {
    const handle = under(event);
    const { plot } = view.regions()[0];
    const [x, y] = toData(plot, ...place(event));
    if (handle) view.request({ action: "remove", kind: handle.kind, index: handle.index, x, y });
    else if (event.offsetY < plot.y + plot.height) view.request({ action: "add", kind: "", index: 0, x, y });
  });
  on("wheel", (event) => {
    // The page keeps its scroll until the picture has been clicked.
    if (!event.ctrlKey && !event.metaKey && document.activeElement !== canvas) return;
    event.preventDefault();
    const travel = Math.max(-300, Math.min(300, event.deltaY * (event.deltaMode ? 30 : 1)));
    moveWindow(view, place(event), place(event), Math.exp(travel * 0.003));
  });
  on("pointerleave", () => canvas.blur());
}
