// The picture from the keyboard. It is one stop of the page's Tab order, within which Tab goes through the handles.

const KEY_STEP_PIXELS = 8;
const KEY_PAN_PIXELS = 40;
const KEY_ZOOM = 1.25;
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** @type {Record<string, number>} */
const ZOOM_KEYS = { "+": 1 / KEY_ZOOM, "=": 1 / KEY_ZOOM, "-": KEY_ZOOM };

/** The handle that has the keyboard's focus, the ring around it, and the line that says what the keys do. */
class PictureKeys {
  /** @type {{kind: string, index: number} | null} */
  chosen = null;
  /** Whether the keyboard is in use. A handle that the pointer took obeys the keys too, but has no ring until then. */
  isShown = false;
  /** @type {{key: string, from: string, aim: Point, pixels: number} | null} */
  lastStep = null;

  /**
   * @param {CanvasView} view
   * @param {AbortSignal} signal
   */
  constructor(view, signal) {
    this.view = view;
    this.ring = Object.assign(element(view.stage, "div", "fw-ring"), { hidden: true });
    this.help = Object.assign(element(view.root, "div", "fw-hint fw-keys"), { ariaLive: "polite" });
    view.hint.before(this.help);
    const { canvas } = view;
    canvas.addEventListener("focus", () => this.show(canvas.matches(":focus-visible")), { signal });
    canvas.addEventListener("blur", () => (this.choose(null), this.show(false)), { signal });
    canvas.addEventListener("keydown", (event) => this.hear(event), { signal });
  }

  /** @param {PlacedHandle | null | undefined} handle */
  choose(handle) {
    this.chosen = handle ? { kind: handle.kind, index: handle.index } : null;
    this.lastStep = null;
  }

  /** @param {boolean} isShown */
  show(isShown) {
    this.isShown = isShown;
    this.ring.hidden = true;
    if (isShown) this.update();
    else this.help.textContent = "";
  }

  /** The handles in view, and the chosen one wherever it has gone. */
  handles() {
    const all = this.view.regions().flatMap(({ plot, scene }) => scene.handles.map((handle) => ({ ...handle, plot })));
    const chosen = all.find(({ kind, index }) => kind === this.chosen?.kind && index === this.chosen.index);
    const inView = (/** @type {PlacedHandle} */ { plot, x, y }) => {
      const [px, py] = toScreen(plot, x, y);
      return contains({ ...plot, width: plot.width + 2, height: plot.height + 2 }, [px + 1, py + 1]);
    };
    return { chosen, reachable: all.filter((handle) => handle === chosen || inView(handle)) };
  }

  /** Called after each painting, which costs nothing while the keyboard is not in use. */
  update() {
    if (!this.isShown || !this.view.frame) return;
    const { chosen, reachable } = this.handles();
    this.ring.hidden = !chosen;
    let text = `Arrows ${this.view.frame.scene.turns ? "turn" : "pan"}, + and − zoom, 0 shows it all.`;
    if (chosen) {
      const [x, y] = toScreen(chosen.plot, chosen.x, chosen.y);
      this.ring.style.translate = `${x}px ${y}px`;
      const name = chosen.label ? ` (${chosen.label})` : "";
      text = `Handle ${reachable.indexOf(chosen) + 1} of ${reachable.length}${name}: arrows move it, Tab takes the next, Esc skips the rest.`;
    } else if (reachable.length) {
      text += " Tab takes a handle.";
    }
    if (this.help.textContent !== text) this.help.textContent = text;
  }

  /** @param {KeyboardEvent} event */
  hear(event) {
    if (!this.view.frame || event.ctrlKey || event.metaKey || event.altKey) return;
    const { chosen, reachable } = this.handles();
    const isTaken =
      event.key === "Tab" ? this.tab(event, chosen, reachable) : (chosen && this.edit(event, chosen)) || this.look(event);
    if (!isTaken) return;
    event.preventDefault();
    // JupyterLab has its own uses for these keys.
    event.stopPropagation();
    if (this.view.canvas.matches(":focus")) this.show(true);
  }

  /**
   * Chooses the next or the previous handle, and returns whether the focus stays in the picture.
   * @param {KeyboardEvent} event
   * @param {PlacedHandle | undefined} chosen
   * @param {PlacedHandle[]} reachable
   */
  tab({ shiftKey }, chosen, reachable) {
    const next = (chosen ? reachable.indexOf(chosen) : -1) + (shiftKey ? -1 : 1);
    this.choose(reachable[next]);
    return next >= -1 && next < reachable.length;
  }

  /**
   * Applies a key to the chosen handle, and returns whether it is one of its keys.
   * @param {KeyboardEvent} event
   * @param {PlacedHandle} handle
   */
  edit({ key, shiftKey }, handle) {
    const { view } = this;
    const { kind, index, x, y } = handle;
    if (key in ARROWS) this.move(handle, key, shiftKey ? 1 : KEY_STEP_PIXELS);
    else if (key === " " || (key === "Enter" && !shiftKey)) view.request({ action: "pick", kind, index, x, y });
    else if (key === "Delete" || key === "Backspace") view.request({ action: "remove", kind, index, x, y });
    else if (key === "Escape") view.root.querySelector(/** @type {"button"} */ (".fw-foot button"))?.focus();
    else return false;
    return true;
  }

  /**
   * Steps add up while the kernel is behind. They double while the handle stays put, as one that snaps does.
   * @param {PlacedHandle} handle
   * @param {string} key
   * @param {number} pixels
   */
  move({ kind, index, x, y, plot }, key, pixels) {
    const { view, lastStep } = this;
    const from = String([x, y]);
    let start = toScreen(plot, x, y);
    if (lastStep && view.line.isBusy) start = toScreen(plot, ...lastStep.aim);
    else if (lastStep?.key === key && lastStep.from === from) pixels = Math.min(2 * lastStep.pixels, plot.width);
    const aim = toData(plot, start[0] + pixels * ARROWS[key][0], start[1] + pixels * ARROWS[key][1]);
    this.lastStep = { key, from, aim, pixels };
    view.request({ action: "drag", kind, index, x: aim[0], y: aim[1] });
  }

  /**
   * Applies a key to the picture as a whole, and returns whether it is one of its keys.
   * @param {KeyboardEvent} event
   */
  look({ key, shiftKey }) {
    const { view } = this;
    const { plot, scene } = view.regions()[0];
    /** @type {Point} */
    const middle = [plot.x + plot.width / 2, plot.y + plot.height / 2];
    if (key in ARROWS) {
      const [x, y] = ARROWS[key].map((sign) => sign * KEY_PAN_PIXELS);
      if (scene.turns && !shiftKey) view.request({ action: "turn", x: x / 2, y: y / 2 });
      else moveWindow(view, middle, [middle[0] - x, middle[1] - y], 1);
    } else if (key in ZOOM_KEYS) {
      moveWindow(view, middle, middle, ZOOM_KEYS[key]);
    } else if (key === "0") {
      view.fit();
    } else if (key === "Insert" || (key === "Enter" && !shiftKey)) {
      const [x, y] = toData(plot, ...middle);
      view.request({ action: key === "Enter" ? "pick" : "add", kind: "", index: 0, x, y });
    } else {
      return false;
    }
    return true;
  }
}
