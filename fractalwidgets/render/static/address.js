// Writes to the tab's history entry. Safari throws after 100 writes in 30 s, and other browsers drop them.

const WRITE_GAP_MS = 500;
const WRITES_AT_ONCE = 20;

/** @type {Record<string, unknown>} */
let unwritten = {};
let writeTimer = 0;

/**
 * Keeps a value in `history.state`: at once as a rule, and in a burst of changes twice a second, which makes at most
 * 80 writes in 30 s. The budget of writes is kept there too, as `fwDue`, since each panel of a page has its own copy
 * of this code.
 * @param {string} name
 * @param {unknown} value
 */
function keepInHistory(name, value) {
  unwritten[name] = value;
  const address = location.href;
  const write = () => {
    const [state, now] = [history.state ?? {}, Date.now()];
    const isKept = (/** @type {string} */ key) => JSON.stringify(state[key]) === JSON.stringify(unwritten[key]);
    // A link that was opened meanwhile must not be given the work from before it.
    if (location.href === address && !Object.keys(unwritten).every(isKept)) {
      const due = Math.max(Math.min(state.fwDue ?? 0, now), now - WRITES_AT_ONCE * WRITE_GAP_MS) + WRITE_GAP_MS;
      if (due > now) return void (writeTimer = setTimeout(write, due - now));
      history.replaceState({ ...state, ...unwritten, fwDue: due }, "");
    }
    unwritten = {};
  };
  clearTimeout(writeTimer);
  write();
}
