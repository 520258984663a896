// One view of the canvas: its elements, its window, and its talk with the kernel.

const MARGIN = { left: 54, right: 14, top: 8, bottom: 26 };
const STRIP_HEIGHT = 132;
const REST_MS = 500;
const PLAY_MS = 750;

function element(parent, tag, className, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

class CanvasView {
  name = Math.random().toString(36).slice(2);
  frame = null;
  window = null;
  fits = 0;
  zoomed = false;
  active = null;
  held = false;
  waiting = false;
  queue = [];

  constructor(model, root) {
    this.model = model;
    root.classList.add("fw-picture");
    const stage = element(root, "div", "fw-stage");
    this.canvas = element(stage, "canvas", "fw-canvas");
    this.canvas.tabIndex = -1;
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", "Live picture, described in the status line");
    element(stage, "button", "fw-fit", "Fit").addEventListener("click", () => this.fit());
    this.problem = element(stage, "div", "fw-problem");
    this.problem.setAttribute("role", "alert");
    this.status = element(root, "div", "fw-status");
    this.hint = element(root, "div", "fw-hint");
  }

  regions() {
    const strip = this.frame?.scene.strip;
    const width = this.canvas.clientWidth - MARGIN.left - MARGIN.right;
    const height = this.canvas.clientHeight - MARGIN.top - MARGIN.bottom - (strip ? STRIP_HEIGHT : 0);
    const plot = { x: MARGIN.left, y: MARGIN.top, width, height, window: this.window };
    const main = { plot, scene: this.frame?.scene, made: this.frame?.window };
    if (!strip) return [main];
    const unit = ([left, right]) => [left, right, 0, 1];
    const below = { ...plot, y: plot.y + height + MARGIN.bottom, height: STRIP_HEIGHT, window: unit(this.window) };
    return [main, { plot: below, scene: strip, made: unit(main.made) }];
  }

  // One request is in flight at a time, and a later move replaces an earlier one that still waits.
  request(event = {}) {
    const last = this.queue.at(-1);
    if (last && last.action === event.action && (!event.action || event.action === "drag")) this.queue.pop();
    this.queue.push(event);
    this.flush();
  }

  flush() {
    this.canvas.ariaBusy = this.waiting || this.queue.length > 0;
    if (this.waiting || !this.queue.length || !this.canvas.clientWidth) return;
    this.waiting = true;
    const { width, height } = this.regions()[0].plot;
    const size = [width, height].map((side) => Math.round(side * Math.min(devicePixelRatio, 2)));
    const { fit, ...event } = this.queue.shift();
    const window = fit ? null : this.window;
    this.model.send({ type: "request", view: this.name, size, window, fits: this.fits, ...event });
  }

  fit() {
    this.request({ action: "fit", fit: true });
  }

  setWindow(window) {
    this.window = window;
    this.zoomed = true;
    this.request();
    this.repaint();
  }

  receive(message, buffers) {
    if (message.type === "roll") return this.request();
    if (message.type === "problem") return void (this.problem.textContent = message.problem);
    if (message.view !== this.name) return;
    if (message.type === "done") {
      this.waiting = false;
      return this.flush();
    }
    const first = !this.frame;
    this.frame = { ...message, scene: unpack(message.scene, buffers) };
    if (message.fits !== this.fits) Object.assign(this, { window: message.window, fits: message.fits, zoomed: false });
    const status = [message.status, message.scene.caption].filter(Boolean).join("  ·  ");
    for (const [name, text] of [["status", status], ["problem", message.problem], ["hint", message.hint]]) {
      if (this[name].textContent !== text) this[name].textContent = text;
    }
    this.paint();
    // The strip takes its height from the plot, which only the first frame reveals.
    if (first && message.scene.strip) this.request();
    this.whenAtRest();
  }

  // The axes hold still under the hand, and make room afterwards unless the user has chosen the window.
  whenAtRest() {
    clearTimeout(this.timer);
    if (!this.frame) return;
    const { playing, scene } = this.frame;
    if (playing) this.timer = setTimeout(() => this.request({ action: "advance" }), PLAY_MS);
    else if (scene.overflows && !this.zoomed && !this.held) this.timer = setTimeout(() => this.held || this.fit(), REST_MS);
  }

  repaint() {
    this.scheduled ||= requestAnimationFrame(() => this.paint());
  }

  paint() {
    cancelAnimationFrame(this.scheduled);
    this.scheduled = 0;
    const { canvas } = this;
    if (!this.frame || !canvas.clientWidth) return;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const pen = canvas.getContext("2d");
    const theme = readTheme(canvas);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
    pen.font = theme.font;
    const regions = this.regions();
    paintAxes(pen, regions[0].plot, theme);
    for (const { plot, scene, made } of regions) paintScene(pen, plot, scene, made, theme, this.active);
  }
}

function watchGestures(view, root, signal) {
  const on = (name, listener) => document.addEventListener(name, listener, { signal, capture: true, passive: true });
  const inPanel = (event) => root.closest(".fw-panel")?.contains(event.target);
  on("pointerdown", (event) => {
    view.held = inPanel(event);
    if (view.held) view.model.send({ type: "gesture" });
  });
  on("keydown", (event) => !event.repeat && inPanel(event) && view.model.send({ type: "gesture" }));
  // A stock server holds the kernel's "idle" back for 40 ms (Nagle's algorithm) unless the page keeps talking.
  on("pointermove", () => view.held && view.model.send({ type: "nudge" }));
  for (const name of ["pointerup", "pointercancel"]) {
    on(name, () => {
      view.held = false;
      view.whenAtRest();
    });
  }
}

export default {
  render({ model, el }) {
    const view = new CanvasView(model, el);
    const stop = new AbortController();
    const receive = (message, buffers) => view.receive(message, buffers);
    model.on("msg:custom", receive);
    model.send({ type: "hello" });
    listenToPointer(view, stop.signal);
    watchGestures(view, el, stop.signal);
    const sizes = new ResizeObserver(() => {
      view.repaint();
      view.request();
    });
    sizes.observe(view.canvas);
    const themes = new MutationObserver(() => view.repaint());
    themes.observe(document.body, { attributeFilter: ["data-jp-theme-name", "data-jp-theme-light"] });
    return () => {
      stop.abort();
      sizes.disconnect();
      themes.disconnect();
      clearTimeout(view.timer);
      model.off("msg:custom", receive);
    };
  },
};
