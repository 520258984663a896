// One line on whatever control, column or figure of a panel has the pointer, the focus or a tap.
// It is looked up in the page by the text on screen, so it costs the kernel nothing.

const HOVER_MS = 350;
const TAP_MS = 6000;
const TITLE_HEIGHT = 26;
const BETWEEN_FIGURES = "  ·  ";

/** @typedef {{anchor: DOMRect, owner: Element, lines: string[][]}} Explained Each line is a name and its explanation. */

class Explanations {
  /** @type {Explained | null} */
  wanted = null;
  /** @type {Element | null} */
  described = null;
  timer = 0;

  /**
   * @param {GuideModel} model
   * @param {HTMLElement} home An element of the panel.
   * @param {AbortSignal} signal
   */
  constructor(model, home, signal) {
    this.home = home;
    const compiled = (/** @type {"controls" | "figures"} */ name) =>
      model.get(name).map(([pattern, text]) => ({ pattern: new RegExp(pattern), text }));
    this.terms = { controls: compiled("controls"), figures: compiled("figures") };
    const id = `fw-explanation-${uniqueName()}`;
    // A popover lies above the page, where no scrolling column or notebook cell can cut it off.
    this.box = Object.assign(document.createElement("div"), { className: "fw-explanation", id, role: "tooltip", popover: "manual" });
    for (const name of ["pointermove", "pointerdown", "focusin", "focusout", "keydown", "wheel"]) {
      document.addEventListener(name, (event) => this.hear(event), { signal, capture: true, passive: true });
    }
    signal.addEventListener("abort", () => this.want(null));
  }

  /** @param {Event} event */
  hear(event) {
    const [target] = event.composedPath();
    const panel = this.home.closest(".fw-panel");
    const found = () => (panel && target instanceof Element && target.closest(".fw-panel") === panel ? this.find(target, event) : null);
    if (event instanceof PointerEvent) {
      if (event.pointerType === "mouse") this.want(event.buttons ? null : found(), HOVER_MS);
      else if (event.type === "pointerdown") this.want(found(), 0, TAP_MS);
    } else if (event.type === "focusin") {
      if (target instanceof Element && target.matches(":focus-visible")) this.want(found());
    } else if (event.type !== "focusout" || (target instanceof Node && this.wanted?.owner.contains(target))) this.want(null);
  }

  /**
   * @param {Element} target
   * @param {Event} event
   * @returns {Explained | null}
   */
  find(target, event) {
    if (target.matches(".fw-status")) {
      const pointed = event instanceof PointerEvent && figureAt(target, event);
      if (pointed) return this.lookUp(target, "figures", [pointed.text], pointed.anchor);
      return event.type === "pointermove" ? null : this.lookUp(target, "figures", (target.textContent ?? "").split(BETWEEN_FIGURES));
    }
    const [table, cell] = [target.closest("table"), target.closest("td") ?? target.closest("th")];
    if (table) {
      const heads = cell ? [cell.parentElement?.firstElementChild, table.rows[0].cells[cell.cellIndex]] : table.querySelectorAll("th, td:first-child");
      return this.lookUp(cell ?? table, "figures", [...heads].map((head) => head?.textContent));
    }
    if (target.matches("canvas")) {
      const drawn = event instanceof PointerEvent && drawnAt(target, event);
      return drawn ? this.lookUp(target, "figures", drawn.texts, drawn.anchor) : null;
    }
    const own = target.closest("button:not(.fw-play), .fw-upload input");
    // The stages of a copy have names such as "Scale", which mean something else among the controls.
    if (own?.closest(".fw-copy-steps")) return this.lookUp(own, "controls", ["Stage of the copy"]);
    if (own) return this.lookUp(own, "controls", [own.ariaLabel ?? /** @type {HTMLElement} */ (own).innerText]);
    const row = target.closest(".widget-inline-hbox");
    const label = row?.querySelector(".widget-label-basic") ?? row?.querySelector(".widget-label");
    return row && this.lookUp(row, "controls", [label?.textContent]);
  }

  /**
   * The explanations that these texts have, each one once.
   * @param {Element} owner
   * @param {"controls" | "figures"} kind
   * @param {(string | null | undefined)[]} texts
   * @returns {Explained | null}
   */
  lookUp(owner, kind, texts, anchor = owner.getBoundingClientRect()) {
    const names = texts.map((text) => (text ?? "").replaceAll("\u00a0", " ").trim());
    const lines = names.map((name) => [name, this.terms[kind].find(({ pattern }) => pattern.test(name))?.text ?? ""]);
    const known = lines.filter(([, text], i) => text && lines.findIndex((line) => line[1] === text) === i);
    return known.length ? { owner, anchor, lines: known } : null;
  }

  /**
   * Hides what is shown, and shows the next explanation after a delay.
   * @param {Explained | null} next
   * @param {number} delay
   * @param {number} lasts In milliseconds, or 0 for as long as it is wanted.
   */
  want(next, delay = 0, lasts = 0) {
    if (next?.owner === this.wanted?.owner && String(next?.lines) === String(this.wanted?.lines)) return;
    clearTimeout(this.timer);
    this.box.remove();
    this.described?.removeAttribute("aria-describedby");
    this.wanted = next;
    if (!next) return;
    this.timer = setTimeout(() => {
      this.show(next);
      if (lasts) this.timer = setTimeout(() => this.want(null), lasts);
    }, delay);
  }

  /** @param {Explained} explained */
  show({ owner, anchor, lines }) {
    const { box } = this;
    box.replaceChildren();
    for (const [name, text] of lines) {
      const line = element(box, "div", "");
      element(line, "b", "", name);
      line.append(text);
    }
    this.home.closest(".fw-panel")?.append(box);
    if (box.isConnected) box.showPopover?.();
    const { clientWidth, clientHeight } = document.documentElement;
    const left = Math.max(4, Math.min(anchor.left, clientWidth - box.offsetWidth - 4));
    // Above, where neither the hand nor a list that drops down hides it.
    const above = anchor.top - box.offsetHeight - 6;
    const top = above >= 0 ? above : Math.min(anchor.bottom + 6, clientHeight - box.offsetHeight);
    Object.assign(box.style, { left: `${left}px`, top: `${top}px` });
    this.described = owner.contains(document.activeElement) ? document.activeElement : null;
    this.described?.setAttribute("aria-describedby", box.id);
  }
}

/**
 * The part of the status line that is under the pointer. The line is one text, which is cheap to renew in a drag.
 * @param {Element} status
 * @param {PointerEvent} event
 */
function figureAt({ firstChild: line }, { clientX: x, clientY: y }) {
  if (!line) return null;
  const range = document.createRange();
  let start = 0;
  for (const text of (line.textContent ?? "").split(BETWEEN_FIGURES)) {
    range.setStart(line, start);
    range.setEnd(line, start + text.length);
    const anchor = [...range.getClientRects()].find(({ left, right, top, bottom }) => x >= left && x <= right && y >= top && y <= bottom);
    if (anchor) return { text, anchor };
    start += text.length + BETWEEN_FIGURES.length;
  }
  return null;
}

/**
 * The title under the pointer, or the texts of a table that is drawn in the picture.
 * @param {Element} canvas
 * @param {PointerEvent} event
 */
function drawnAt(canvas, event) {
  const { left, top, width } = canvas.getBoundingClientRect();
  const scale = width / canvas.clientWidth;
  const [x, y] = placeOn(canvas, event);
  const regions = /** @type {{view?: CanvasView}} */ (canvas).view?.regions() ?? [];
  const region = regions.find(({ plot }) => x >= plot.x && x <= plot.x + plot.width && y >= plot.y && y <= plot.y + plot.height);
  if (!region?.scene) return null;
  const { plot, scene } = region;
  const labels = region === regions[0] || scene.handles.length ? [] : scene.layers.flatMap((layer) => layer.texts ?? []);
  const texts = scene.title ? (y < plot.y + TITLE_HEIGHT ? [scene.title] : []) : labels;
  return { texts, anchor: new DOMRect(left + scale * plot.x, top + scale * plot.y, 0, scale * TITLE_HEIGHT) };
}
