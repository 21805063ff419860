// An adjacency matrix on a canvas. The pointer or the arrow keys read out one cell.

function decodeAdjacency(base64) {
  const bytes = atob(base64);
  return (i, j) => {
    const pair = i > j ? i * (i - 1) / 2 + j : j * (j - 1) / 2 + i;
    return i !== j && (bytes.charCodeAt(pair >> 3) >> (pair & 7) & 1) === 1;
  };
}

/**
 * colourOf(i, j) names a CSS colour variable, or nothing for the background. describe(i, j) gives the readout.
 * decorate(context, at, colour) draws on top, where at(i) is the pixel at which row or column i starts.
 */
function createMatrix({ size, title, colourOf, describe, decorate, key }) {
  const idle = "Point at a cell, or use the arrow keys.";
  const canvas = html("canvas", { tabindex: 0, role: "img", "aria-label": title,
    pointermove: point, pointerdown: point, keydown: step, pointerleave: leave, blur: leave, repaint: paint });
  const cursor = html("div", { class: "cursor", hidden: true });
  const readout = html("p", { class: "readout hint", "aria-live": "polite" }, idle);
  let row = 0, column = 0;

  function paint() {
    const pixels = canvas.width = canvas.height = Math.round(canvas.clientWidth * Math.max(2, devicePixelRatio));
    const context = canvas.getContext("2d"), style = getComputedStyle(document.documentElement), known = {};
    const colour = name => known[name] ??= style.getPropertyValue(`--${name}`);
    const at = i => Math.round(i * pixels / size), seam = pixels / size >= 14 ? 1 : 0;
    context.fillStyle = colour("gap");
    context.fillRect(0, 0, pixels, pixels);
    for (let i = 0; i < size; i++) {
      for (let j = 0, end; j < size; j = end) {
        const name = colourOf(i, j);
        for (end = j + 1; !seam && end < size && colourOf(i, end) === name;) end++;
        if (!name) continue;
        context.fillStyle = colour(name);
        context.fillRect(at(j), at(i), Math.max(1, at(end) - at(j) - seam), Math.max(1, at(i + 1) - at(i) - seam));
      }
    }
    context.strokeStyle = colour("diagonal");
    context.strokeRect(0.5, 0.5, pixels - 1, pixels - 1);
    decorate?.(context, at, colour, pixels / canvas.clientWidth);
  }

  function moveTo(i, j) {
    [row, column] = [i, j].map(index => Math.max(0, Math.min(size - 1, index)));
    const cell = 100 / size;
    cursor.style.cssText = `top: ${row * cell}%; left: ${column * cell}%; width: ${cell}%; height: ${cell}%`;
    cursor.hidden = false;
    replace(readout, describe(row, column));
  }

  function point(event) {
    const cell = offset => Math.floor(offset / canvas.clientWidth * size);
    moveTo(cell(event.offsetY), cell(event.offsetX));
  }

  function step(event) {
    const move = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
    if (!move) return;
    event.preventDefault();
    const stride = event.shiftKey ? 10 : 1;
    moveTo(row + move[0] * stride, column + move[1] * stride);
  }

  function leave(event) {
    if (event.pointerType === "touch") return;
    cursor.hidden = true;
    readout.textContent = idle;
  }

  whenSized(canvas, paint);
  return html("figure", { class: "matrix" }, html("div", { class: "frame" }, canvas, cursor),
    html("figcaption", {}, key, readout));
}
