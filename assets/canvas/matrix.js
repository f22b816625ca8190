// The same pattern as a matrix. Squares are even and discs are odd; filled is G₀, hollow a chord, dotted a support edge.

function drawCell(context, x, y, size, colour, isOdd, origin) {
  context.fillStyle = context.strokeStyle = colour;
  if (size < 6) return context.fillRect(x, y, Math.max(size - (size > 3), 1.5), Math.max(size - (size > 3), 1.5));
  const isFilled = origin < SUPPORT || origin === GIVEN;
  const radius = size * (isFilled ? 0.38 : 0.33), cx = x + size / 2, cy = y + size / 2;
  context.lineWidth = Math.max(1.2, size * 0.1);
  context.beginPath();
  if (isOdd) context.arc(cx, cy, radius, 0, 2 * Math.PI);
  else context.rect(cx - radius, cy - radius, 2 * radius, 2 * radius);
  if (isFilled) return context.fill();
  if (origin === USER) {
    context.moveTo(cx - radius, cy);
    context.lineTo(cx + radius, cy);
  }
  context.stroke();
  if (origin === SUPPORT || origin === LOCALIZING) {
    context.beginPath();
    context.arc(cx, cy, size * 0.14, 0, 2 * Math.PI);
    context.fill();
  }
}

class MatrixView {
  constructor(canvas, onSelect) {
    this.canvas = canvas;
    let last = null, hasDragged = false;
    canvas.onpointerdown = (event) => ([last, hasDragged] = [event, false]);
    canvas.onpointermove = (event) => {
      if (!event.buttons || !last || this.zoom === 1) return;
      const dx = event.clientX - last.clientX, dy = event.clientY - last.clientY;
      if (!hasDragged && Math.hypot(dx, dy) < 4) return;
      [last, hasDragged] = [event, true];
      this.column -= dx / this.cell;
      this.row -= dy / this.cell;
      this.paint();
    };
    canvas.onclick = (event) => hasDragged || onSelect(this.selectionAt(event.offsetX, event.offsetY));
  }

  load(scene) {
    this.scene = scene;
    this.arrangement = this.look = null;
    this.reset();
  }

  reset() {
    [this.zoom, this.row, this.column] = [1, 0, 0];
  }

  // Keeps the selection in view, or else the top left corner.
  zoomBy(factor) {
    this.zoom = Math.max(1, Math.min(this.zoom * factor, this.scene.size / 8));
    const [first, second = first] = this.look.nodes;
    if (first !== undefined) [this.row, this.column] = [first, second].map((node) => this.place[node] - this.scene.size / this.zoom / 2);
    this.paint();
  }

  draw(look, theme, order, fontSize) {
    const { scene } = this, k = scene.orderAt(look.step);
    if (this.arrangement !== `${order} ${k}`) {
      this.arrangement = `${order} ${k}`;
      this.order = order === "elimination" ? scene.orders[k - 1] : [...scene.labels.keys()];
      if (order === "sign") this.order.sort((a, b) => scene.signs[a] - scene.signs[b] || a - b);
      this.place = [];
      this.order.forEach((node, position) => (this.place[node] = position));
    }
    Object.assign(this, { look, theme, fontSize });
    this.paint();
  }

  paint() {
    const { canvas, scene, look, theme, place } = this, width = canvas.clientWidth, height = canvas.clientHeight;
    if (!width || !look) return;
    const ratio = window.devicePixelRatio || 1, context = canvas.getContext("2d");
    [canvas.width, canvas.height] = [width * ratio, height * ratio];
    canvas.style.touchAction = this.zoom > 1 ? "none" : "auto";
    context.scale(ratio, ratio);
    const span = scene.size / this.zoom, room = Math.min(width, height) - 12;
    const fontSize = Math.min(this.fontSize, (room - 36) / span * 0.95), isLabelled = fontSize >= 8.5;
    context.font = `${fontSize}px ${scene.style.font}`;
    const clamp = (start) => Math.max(0, Math.min(start, scene.size - span));
    [this.row, this.column] = [clamp(this.row), clamp(this.column)];
    const inView = (start) => this.order.slice(Math.floor(start), Math.ceil(start + span));
    const widths = isLabelled ? [...inView(this.row), ...inView(this.column)].map((node) => context.measureText(scene.labels[node]).width) : [];
    const margin = isLabelled ? Math.min(room / 3, Math.max(...widths) + 7) : 0;
    const side = Math.min(room - margin, 56 * span), cell = (this.cell = side / span);
    const left = (this.left = (width - side + margin) / 2), top = (this.top = (height - side + margin) / 2);
    const xOf = (node) => left + (place[node] - this.column) * cell, yOf = (node) => top + (place[node] - this.row) * cell;
    this.side = side;

    if (isLabelled) this.drawLabels(context, inView(this.row), inView(this.column), xOf, yOf, margin);
    context.strokeStyle = theme.border;
    context.lineWidth = 1;
    context.strokeRect(left, top, side, side);
    context.beginPath();
    context.rect(left, top, side + 1, side + 1);
    context.clip();
    context.fillStyle = theme.grid;
    for (const node of cell >= 7 ? inView(this.row) : []) context.fillRect(left, yOf(node), side, 1);
    for (const node of cell >= 7 ? inView(this.column) : []) context.fillRect(xOf(node), top, 1, side);
    const mark = (a, b, draw) => {
      for (const [x, y] of [[xOf(a), yOf(b)], [xOf(b), yOf(a)]]) {
        if (x > left - cell && x < left + side && y > top - cell && y < top + side) draw(x, y);
      }
    };
    const wash = (x, y) => {
      context.fillStyle = withAlpha(scene.style.accent, 0.22);
      context.fillRect(x, y, Math.max(cell, 3), Math.max(cell, 3));
    };
    context.fillStyle = theme.border;
    for (const node of inView(this.row)) {
      const inset = cell < 6 ? 0 : cell * 0.14, size = Math.max(1, cell - 2 * inset);
      context.fillRect(xOf(node) + inset, yOf(node) + inset, size, size);
    }
    for (const node of look.nodes) mark(node, node, wash);
    const { u, v, origin } = scene.edges;
    for (let e = 0; e < scene.count; e++) {
      if (!look.isShown(e)) continue;
      if (look.isBold(e) && cell >= 6) mark(u[e], v[e], wash);
      context.globalAlpha = look.opacity(e);
      mark(u[e], v[e], (x, y) => drawCell(context, x, y, cell, scene.colour(e), scene.isOdd(e), origin[e]));
      context.globalAlpha = 1;
    }
    context.strokeStyle = scene.style.accent;
    context.lineWidth = 2;
    if (look.missing) mark(...look.missing, (x, y) => context.strokeRect(x, y, Math.max(cell, 4), Math.max(cell, 4)));
  }

  drawLabels(context, rows, columns, xOf, yOf, margin) {
    const { scene, look, theme, cell, left, top, side } = this;
    const write = (node, x, y) => {
      context.fillStyle = look.nodes.has(node) ? scene.style.accent : theme.ink;
      context.fillText(scene.labels[node], x, y, margin - 5);
    };
    const isInside = (middle, start) => middle > start && middle < start + side;
    context.textBaseline = "middle";
    context.textAlign = "right";
    for (const node of rows) if (isInside(yOf(node) + cell / 2, top)) write(node, left - 5, yOf(node) + cell / 2);
    context.save();
    if (margin - 4 <= cell) {
      context.textAlign = "center";
      for (const node of columns) if (isInside(xOf(node) + cell / 2, left)) write(node, xOf(node) + cell / 2, top - 11);
    } else {
      context.textAlign = "left";
      context.rotate(-Math.PI / 2);
      for (const node of columns) if (isInside(xOf(node) + cell / 2, left)) write(node, 5 - top, xOf(node) + cell / 2);
    }
    context.restore();
  }

  selectionAt(x, y) {
    const { scene, cell, place } = this;
    if (x > this.left + this.side || y > this.top + this.side || (x < this.left && y < this.top)) return "";
    const column = this.column + (x - this.left) / cell, row = this.row + (y - this.top) / cell;
    const a = this.order[Math.floor(y < this.top ? column : row)], b = this.order[Math.floor(x < this.left ? row : column)];
    if (a === undefined || b === undefined) return "";
    let best = a === b ? `n:${a}` : edgeKey(a, b), least = cell < 4 && a !== b ? 4 / cell : 0;
    // Cells too small to aim at: take the nearest one that is filled.
    for (let e = 0; least && e < scene.count; e++) {
      const p = place[scene.edges.u[e]] + 0.5, q = place[scene.edges.v[e]] + 0.5;
      const distance = Math.min(Math.hypot(p - row, q - column), Math.hypot(q - row, p - column));
      if (distance < least && this.look.isShown(e)) [best, least] = [edgeKey(scene.edges.u[e], scene.edges.v[e]), distance];
    }
    return best;
  }
}
