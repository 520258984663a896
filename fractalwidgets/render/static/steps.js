// The card with a panel's things to try, one at a time. The kernel does a step's moves, and the card times them.

const GLIDE_FRAMES = 24;

class StepCard {
  index = 0;
  /** Names the run of "Show me" that is under way, since every view of the card hears the kernel's answers. */
  run = "";

  /**
   * @param {GuideModel} model
   * @param {HTMLElement} root
   * @param {AbortSignal} signal
   */
  constructor(model, root, signal) {
    this.model = model;
    const details = Object.assign(element(root, "details", ""), { open: true });
    this.place = element(element(details, "summary", "", "Things to try"), "span", "");
    this.text = Object.assign(element(details, "p", ""), { ariaLive: "polite" });
    const row = element(details, "div", "fw-step-buttons");
    this.shower = button(row, "Show me", () => this.show());
    this.undoer = button(row, "Undo it", () => model.send({ type: "undo" }));
    Object.assign(button(row, "‹", () => this.turn(-1)), { ariaLabel: "Previous thing to try" });
    Object.assign(button(row, "Next ›", () => this.turn(1)), { ariaLabel: "Next thing to try" });
    onPress(root, () => this.setRun(""), signal);
    const hear = (/** @type {{run: string, pause: number | null}} */ { run, pause }) => {
      if (run !== this.run) return;
      if (pause === null) this.setRun("");
      else setTimeout(() => run === this.run && model.send({ type: "next", run }), pause);
    };
    const offerUndo = () => (this.undoer.hidden = !model.get("can_undo"));
    model.on("msg:custom", hear);
    model.on("change:can_undo", offerUndo);
    signal.addEventListener("abort", () => {
      this.setRun("");
      model.off("msg:custom", hear);
      model.off("change:can_undo", offerUndo);
    });
    offerUndo();
    this.turn(0);
    foldWhereCrowded(root, details, signal);
  }

  /** @param {number} by */
  turn(by) {
    const steps = this.model.get("steps");
    this.index = (this.index + by + steps.length) % steps.length;
    this.place.textContent = `${this.index + 1} of ${steps.length}`;
    this.text.replaceChildren();
    steps[this.index].split("*").forEach((part, i) => element(this.text, i % 2 ? "b" : "span", "", part));
  }

  show() {
    this.setRun(uniqueName());
    const frames = prefersReducedMotion() ? 1 : GLIDE_FRAMES;
    this.model.send({ type: "show", step: this.index, run: this.run, frames });
  }

  /** @param {string} run */
  setRun(run) {
    this.run = run;
    this.shower.classList.toggle("fw-showing", Boolean(run));
  }
}

/**
 * Folds the card where it would cover controls. That ends with the first press in the panel, so that the card never
 * folds while its step is being followed, and nothing is measured in a drag.
 * @param {HTMLElement} card
 * @param {HTMLDetailsElement} details
 * @param {AbortSignal} signal
 */
function foldWhereCrowded(card, details, signal) {
  let scheduled = 0;
  const decide = () => {
    const column = card.closest(".fw-side");
    if (!column) return;
    for (const part of [column, ...column.children]) sizes.observe(part);
    details.open = true;
    details.open = column.scrollHeight <= column.clientHeight;
  };
  // Not at once, since an observer must not resize what it observes.
  const sizes = new ResizeObserver(() => (cancelAnimationFrame(scheduled), (scheduled = requestAnimationFrame(decide))));
  const end = () => (sizes.disconnect(), cancelAnimationFrame(scheduled));
  sizes.observe(card);
  onPress(card, end, signal);
  // A screen reader opens the card by a click alone.
  card.addEventListener("click", end, { signal });
  signal.addEventListener("abort", end);
}

/**
 * Listens for a key, a finger or a mouse button anywhere in the card's panel.
 * @param {HTMLElement} card
 * @param {() => void} act
 * @param {AbortSignal} signal
 */
function onPress(card, act, signal) {
  const hear = (/** @type {Event} */ event) => event.composedPath().includes(card.closest(".fw-panel") ?? card) && act();
  for (const name of ["pointerdown", "keydown"]) document.addEventListener(name, hear, { signal, capture: true, passive: true });
}

/** @param {{model: GuideModel, el: HTMLElement}} widget */
function renderGuide({ model, el }) {
  const stop = new AbortController();
  new Explanations(model, el, stop.signal);
  if (model.get("steps").length) new StepCard(model, el, stop.signal);
  return () => stop.abort();
}
