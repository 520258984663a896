// A plot is a rectangle of the canvas { x, y, width, height } showing window = [left, right, bottom, top].

function toScreen(plot, x, y) {
  const [left, right, bottom, top] = plot.window;
  return [plot.x + ((x - left) / (right - left)) * plot.width, plot.y + ((top - y) / (top - bottom)) * plot.height];
}

function toData(plot, px, py) {
  const [left, right, bottom, top] = plot.window;
  return [left + ((px - plot.x) / plot.width) * (right - left), top - ((py - plot.y) / plot.height) * (top - bottom)];
}

function shortNumber(value, step) {
  if (Math.abs(value) < step / 2) return "0";
  const tidy = Number(value.toPrecision(Math.min(16, Math.max(1, Math.ceil(Math.log10(Math.abs(value) / step)) + 1))));
  return (Math.abs(tidy) < 1e-4 || Math.abs(tidy) >= 1e6 ? tidy.toExponential() : String(tidy)).replaceAll("-", "−");
}

// Far into a zoom the labels are distances from an origin, which is named once.
function ticks(low, high, count) {
  const rough = (high - low) / Math.max(count, 2);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const deep = Math.max(Math.abs(low), Math.abs(high)) / step > 1e5;
  const origin = deep ? Math.floor(low / (10 * power)) * 10 * power : 0;
  const first = Math.ceil((low - origin) / step);
  const marks = [];
  for (let k = first; origin + k * step <= high && k < first + 40; k++) {
    marks.push({ value: origin + k * step, label: shortNumber(k * step, step) });
  }
  return { marks, origin: deep ? `${shortNumber(origin, power)} + …` : "" };
}

function paintAxes(pen, plot, theme) {
  const [left, right, bottom, top] = plot.window;
  const across = ticks(left, right, plot.width / 110);
  const up = ticks(bottom, top, plot.height / 55);
  const floor = plot.y + plot.height;
  pen.fillStyle = theme.grid;
  for (const { value } of across.marks) pen.fillRect(Math.round(toScreen(plot, value, 0)[0]), plot.y, 1, plot.height);
  for (const { value } of up.marks) pen.fillRect(plot.x, Math.round(toScreen(plot, 0, value)[1]), plot.width, 1);
  pen.fillStyle = theme.muted;
  pen.textBaseline = "middle";
  pen.textAlign = "center";
  for (const { value, label } of across.marks) pen.fillText(label, toScreen(plot, value, 0)[0], floor + 13);
  pen.textAlign = "right";
  for (const { value, label } of up.marks) pen.fillText(label, plot.x - 7, toScreen(plot, 0, value)[1], plot.x - 8);
  if (across.origin) pen.fillText(`x = ${across.origin}`, plot.x + plot.width - 6, floor - 11);
  pen.textAlign = "left";
  if (up.origin) pen.fillText(`y = ${up.origin}`, plot.x + 6, plot.y + 11);
}
