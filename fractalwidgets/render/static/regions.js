// Where on the canvas the plot, its strip and its charts lie. The plot comes first.

const MARGIN = { left: 54, right: 14, top: 8, bottom: 26 };
const STRIP_HEIGHT = 132;
const NARROW = 440;
const STACKED_PLOT = 300;
const STACKED_CHART = 160;
const STACKED_SQUARE = 280;
const STACKED_LEGEND = 52;

function marginOf(scene) {
  return scene?.axes === null ? { left: 8, right: 8, top: 8, bottom: 8 } : MARGIN;
}

function inset([x, y, width, height], scene, window) {
  const { left, right, top, bottom } = marginOf(scene);
  const plot = { x: x + left, y: y + top, width: Math.max(width - left - right, 16), height: Math.max(height - top - bottom, 16) };
  return { plot: { ...plot, window }, scene };
}

// Widens the window about its middle until a unit is as long across as up.
function squared({ plot, scene }) {
  const [left, right, bottom, top] = plot.window;
  const pixel = Math.max((right - left) / plot.width, (top - bottom) / plot.height);
  const [x, y] = [(pixel * plot.width - right + left) / 2, (pixel * plot.height - top + bottom) / 2];
  return { plot: { ...plot, window: [left - x, right + x, bottom - y, top + y] }, scene };
}

// On a narrow canvas each chart gets a row of its own, and the canvas grows to hold them.
function stackedCharts(width, scene) {
  return width < NARROW ? [...scene.below, ...scene.beside] : [];
}

// A legend would hide much of so small a chart, and stands above it.
function headroomOf(chart) {
  return chart.legend.length ? STACKED_LEGEND : 0;
}

// A chart with equal units would be tiny in a low row.
function stackHeight(charts) {
  return charts.reduce((sum, chart) => sum + headroomOf(chart) + (chart.equal ? STACKED_SQUARE : STACKED_CHART), 0);
}

function stageHeight(width, scene) {
  const stack = stackHeight(stackedCharts(width, scene));
  return stack ? `${STACKED_PLOT + (scene.strip ? STRIP_HEIGHT : 0) + stack}px` : "";
}

function layOut(width, height, scene, window) {
  if (!scene) return [inset([0, 0, width, height], scene, window)];
  const stacked = stackedCharts(width, scene);
  const { below, beside } = stacked.length ? { below: [], beside: [] } : scene;
  const side = beside.length ? Math.round(width * scene.share) : 0;
  const foot = below.length ? Math.round(height * scene.share) : stackHeight(stacked);
  const [across, up] = [width - side, height - foot - (scene.strip ? STRIP_HEIGHT : 0)];
  const chart = (box, part) => (part.equal ? squared : (region) => region)(inset(box, part, part.window));
  const main = inset([0, 0, across, up], scene, window);
  const strip = window && { ...main.plot, y: up, height: STRIP_HEIGHT, window: [window[0], window[1], 0, 1] };
  return [
    main,
    ...(scene.strip ? [{ plot: strip, scene: scene.strip, bare: true }] : []),
    ...stacked.map((part, i) => {
      const [top, headroom] = [height - stackHeight(stacked.slice(i)), headroomOf(part)];
      return { ...chart([0, top + headroom, width, stackHeight([part]) - headroom], part), headroom };
    }),
    ...below.map((part, i) => chart([(i * across) / below.length, height - foot, across / below.length, foot], part)),
    ...beside.map((part, i) => chart([across, (i * height) / beside.length, side, height / beside.length], part)),
  ];
}

function contains({ x, y, width, height }, [px, py]) {
  return px >= x && px <= x + width && py >= y && py <= y + height;
}
