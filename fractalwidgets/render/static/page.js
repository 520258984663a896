// What every widget needs of the page: new elements, names and the pointer's place.

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {Element} parent
 * @param {K} tag
 * @param {string} className
 */
function element(parent, tag, className, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

/**
 * @param {Element} parent
 * @param {string} label
 * @param {() => unknown} act
 */
function button(parent, label, act) {
  const made = element(parent, "button", "fw-button", label);
  made.addEventListener("click", act);
  return made;
}

/** Not a counter, since each widget of a page has its own copy of this code. */
function uniqueName() {
  return Math.random().toString(36).slice(2);
}

function prefersReducedMotion() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/**
 * The pointer's place in the canvas's own units, which the lecture view magnifies.
 * @param {Element} canvas
 * @param {MouseEvent} event
 * @returns {Point}
 */
function placeOn(canvas, { clientX, clientY }) {
  const { x, y, width, height } = canvas.getBoundingClientRect();
  return [((clientX - x) * canvas.clientWidth) / width, ((clientY - y) * canvas.clientHeight) / height];
}
