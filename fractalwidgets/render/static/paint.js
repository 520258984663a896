// Draws a scene. Its arrays are relative to the window it was made for, which lags during a pan or zoom.

function readTheme(element) {
  const style = getComputedStyle(element);
  const read = (name, fallback) => style.getPropertyValue(name).trim() || fallback;
  return {
    paper: read("--jp-layout-color0", "#fff"),
    ink: read("--jp-ui-font-color0", "#111"),
    muted: read("--jp-ui-font-color2", "#666"),
    font: `13px ${read("--jp-ui-font-family", "sans-serif")}`,
    grid: "rgba(128, 134, 145, 0.17)",
    colours: [...PALETTE, document.body.dataset.jpThemeLight === "false" ? "#4a4e57" : "#c9ccd1"],
  };
}

function unpack(scene, buffers) {
  const bytes = (index) => {
    const { buffer, byteOffset, byteLength } = buffers[index];
    return buffer.slice(byteOffset, byteOffset + byteLength);
  };
  const layers = scene.layers.map((layer) =>
    layer.kind === "raster"
      ? { ...layer, image: rasterImage(layer, new Uint8Array(bytes(layer.pixels))) }
      : { ...layer, points: new Float32Array(bytes(layer.points)), colours: new Uint8Array(bytes(layer.colours)) },
  );
  return { ...scene, layers, strip: scene.strip && unpack(scene.strip, buffers) };
}

function rasterImage({ width, height }, pixels) {
  const channels = PALETTE.flatMap((hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)).concat(255));
  const lookup = new Uint32Array(new Uint8Array([0, 0, 0, 0, ...channels]).buffer);
  const data = new ImageData(width, height);
  const words = new Uint32Array(data.data.buffer);
  for (let i = 0; i < pixels.length; i++) words[i] = lookup[pixels[i]];
  const image = new OffscreenCanvas(width, height);
  image.getContext("2d").putImageData(data, 0, 0);
  return image;
}

const PAINTERS = {
  strokes(pen, { points, colours }, X, Y, theme) {
    const half = 0.7;
    let current = -1;
    for (let i = 0; i < colours.length; i++) {
      if (colours[i] !== current) pen.fillStyle = theme.colours[(current = colours[i])];
      const top = Y(points[4 * i + 3]);
      pen.fillRect(X(points[4 * i]) - half, top - half, 2 * half, Y(points[4 * i + 1]) - top + 2 * half);
    }
  },
  polygons(pen, { points, colours, fill, outline }, X, Y, theme) {
    const size = points.length / colours.length;
    colours.forEach((colour, i) => {
      pen.beginPath();
      for (let at = i * size; at < (i + 1) * size; at += 2) pen.lineTo(X(points[at]), Y(points[at + 1]));
      pen.closePath();
      pen.fillStyle = pen.strokeStyle = theme.colours[colour];
      pen.globalAlpha = fill;
      pen.fill();
      pen.globalAlpha = outline;
      pen.stroke();
    });
    pen.globalAlpha = 1;
  },
  dots(pen, { points, colours, radius }, X, Y, theme) {
    colours.forEach((colour, i) => {
      pen.fillStyle = theme.colours[colour];
      pen.beginPath();
      pen.arc(X(points[2 * i]), Y(points[2 * i + 1]), radius, 0, 2 * Math.PI);
      pen.fill();
    });
  },
  raster(pen, { image }, X, Y) {
    pen.drawImage(image, X(0), Y(1), X(1) - X(0), Y(0) - Y(1));
  },
};

function paintScene(pen, plot, scene, [left, right, bottom, top], theme, active) {
  const [x0, y0] = toScreen(plot, left, bottom);
  const [x1, y1] = toScreen(plot, right, top);
  pen.save();
  pen.beginPath();
  pen.rect(plot.x, plot.y, plot.width, plot.height);
  pen.clip();
  for (const layer of scene.layers) {
    PAINTERS[layer.kind](pen, layer, (u) => x0 + u * (x1 - x0), (v) => y0 + v * (y1 - y0), theme);
  }
  for (const handle of scene.handles) {
    const lit = active && active.kind === handle.kind && active.index === handle.index;
    paintHandle(pen, handle, lit && active.at ? active.at : toScreen(plot, handle.x, handle.y), theme, lit);
  }
  pen.restore();
}

function paintHandle(pen, { colour, label, kind }, [x, y], theme, lit) {
  const inside = kind === "domain";
  pen.beginPath();
  if (inside) pen.roundRect(x - 15, y - 8, 30, 16, 8);
  else pen.arc(x, y, lit ? 7.5 : 5.5, 0, 2 * Math.PI);
  pen.fillStyle = theme.paper;
  pen.strokeStyle = colour === null ? theme.ink : theme.colours[colour];
  pen.lineWidth = lit ? 3 : 2;
  pen.fill();
  pen.stroke();
  pen.textAlign = "center";
  pen.fillStyle = theme.ink;
  pen.strokeStyle = theme.paper;
  pen.lineWidth = 3;
  if (!inside) pen.strokeText(label, x, y - 17);
  pen.fillText(label, x, inside ? y : y - 17);
}
