// The graph, drawn by vis-network. Steps only restyle edges, so nodes, zoom and dragged positions stay.

class GraphView {
  constructor(element, onSelect) {
    this.element = element;
    this.nodes = new vis.DataSet();
    this.edges = new vis.DataSet();
    this.network = new vis.Network(element, { nodes: this.nodes, edges: this.edges }, {
      physics: false,
      autoResize: false,
      layout: { improvedLayout: false },
      interaction: { selectConnectedEdges: false, hover: false, zoomSpeed: 0.5 },
      nodes: { shape: "box", chosen: false, margin: 7, shapeProperties: { borderRadius: 12 }, widthConstraint: { minimum: 18 } },
      edges: { smooth: false, chosen: false },
    });
    element.firstChild.tabIndex = -1;
    // The wheel scrolls the page; with Ctrl, as in a pinch, it zooms.
    element.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true });
    this.network.on("click", ({ nodes, pointer, event }) => {
      this.network.unselectAll();
      if (nodes.length) return onSelect(`n:${nodes[0]}`, event.srcEvent.shiftKey);
      const e = this.edgeNear(pointer.canvas);
      onSelect(e === undefined ? "" : edgeKey(this.scene.edges.u[e], this.scene.edges.v[e]));
    });
    this.network.on("beforeDrawing", (context) => this.look && this.drawUnder(context));
    for (const event of ["zoom", "dragEnd"]) this.network.on(event, () => (this.isMoved = true));
  }

  load(scene, part) {
    const signature = JSON.stringify([part.nodes, part.nodes.map(([node]) => scene.labels[node])]);
    this.scene = scene;
    this.look = null;
    this.visible = new Set(part.nodes.map(([node]) => node));
    this.drawn = [];
    const { u, v } = scene.edges;
    for (let e = 0; e < scene.count && part.edges !== "none"; e++) {
      const isSpoke = u[e] === part.centre || v[e] === part.centre;
      if (this.visible.has(u[e]) && this.visible.has(v[e]) && (part.edges === "all" || isSpoke)) this.drawn.push(e);
    }
    this.edges.clear();
    this.styles = new Map();
    if (signature !== this.signature) {
      this.signature = signature;
      this.nodes.clear();
      this.nodes.add(part.nodes.map(([id, x, y]) => ({ id, x, y, label: scene.labels[id] })));
      this.isMoved = false;
    }
  }

  draw(look, theme, isTinted) {
    const { scene } = this, { style } = scene;
    this.look = look;
    this.theme = theme;
    const changed = (prefix) => (item) => {
      const text = JSON.stringify(item), isNew = this.styles.get(prefix + item.id) !== text;
      this.styles.set(prefix + item.id, text);
      return isNew;
    };
    this.nodes.update([...this.visible].map((id) => {
      const isLit = look.nodes.has(id), isGone = look.gone.has(id);
      const tint = isTinted ? style.tints[scene.signs[id] % style.tints.length] : null;
      return {
        id,
        borderWidth: isLit ? 3.5 : 1.2,
        color: { background: isGone ? theme.paper : tint ?? theme.node, border: isLit ? style.accent : isGone ? theme.grid : theme.border },
        font: { face: style.font, size: style.fontSize, color: isGone ? theme.border : tint ? "#101418" : theme.ink },
      };
    }).filter(changed("n")));
    this.edges.update(this.drawn.map((id) => {
      const dashes = style.dashes[scene.edges.origin[id]];
      return {
        id, from: scene.edges.u[id], to: scene.edges.v[id],
        hidden: !look.isShown(id),
        width: look.isBold(id) ? 4.5 : dashes[0] === 1 ? 3.2 : 2.2,
        dashes: dashes.length ? dashes : false,
        color: { color: withAlpha(scene.colour(id), look.opacity(id)), inherit: false },
      };
    }).filter(changed("e")));
    this.resize();
  }

  // Halos behind bold edges, a dot on each odd edge so that parity never rests on colour, and a selected missing edge.
  drawUnder(context) {
    const { scene, look } = this, at = this.network.getPositions();
    const stroke = (a, b, colour, width, dashes = []) => {
      Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
      context.setLineDash(dashes);
      context.beginPath();
      context.moveTo(a.x, a.y);
      context.lineTo(b.x, b.y);
      context.stroke();
    };
    for (const e of this.drawn.filter(look.isShown)) {
      const a = at[scene.edges.u[e]], b = at[scene.edges.v[e]];
      if (look.isBold(e)) stroke(a, b, withAlpha(scene.colour(e), 0.16), 15);
      if (scene.isOdd(e)) {
        context.fillStyle = withAlpha(scene.colour(e), look.opacity(e));
        context.beginPath();
        // Off centre, so that the dots of two diagonals do not merge.
        context.arc(0.58 * a.x + 0.42 * b.x, 0.58 * a.y + 0.42 * b.y, look.isBold(e) ? 6.5 : 5, 0, 2 * Math.PI);
        context.fill();
      }
    }
    if (look.missing?.every((node) => at[node])) stroke(...look.missing.map((node) => at[node]), this.theme.border, 1.5, [4, 5]);
    context.setLineDash([]);
  }

  edgeNear({ x, y }) {
    const at = this.network.getPositions();
    let best, least = 10 / this.network.getScale();
    for (const e of this.drawn.filter(this.look.isShown)) {
      const a = at[this.scene.edges.u[e]], b = at[this.scene.edges.v[e]], dx = b.x - a.x, dy = b.y - a.y;
      const share = Math.max(0, Math.min(1, ((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy)));
      const distance = Math.hypot(a.x + share * dx - x, a.y + share * dy - y);
      if (distance < least) [best, least] = [e, distance];
    }
    return best;
  }

  zoomBy(factor) {
    this.isMoved = true;
    this.network.moveTo({ position: this.network.getViewPosition(), scale: this.network.getScale() * factor });
  }

  resize(refit = false) {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !this.look) return;
    if (refit) this.isMoved = false;
    if (this.size !== `${width} ${height}`) {
      this.size = `${width} ${height}`;
      this.network.setSize("100%", "100%");
      this.network.redraw();
    }
    if (this.isMoved) return;
    const boxes = Object.entries(this.network.getPositions()).map(([id, { x, y }]) => ({ x, y, half: 16 + 4.6 * this.scene.labels[id].length }));
    const left = Math.min(...boxes.map((box) => box.x - box.half)), right = Math.max(...boxes.map((box) => box.x + box.half));
    const top = Math.min(...boxes.map((box) => box.y)) - 18, bottom = Math.max(...boxes.map((box) => box.y)) + 18;
    const scale = Math.min((width - 16) / (right - left), (height - 16) / (bottom - top), Math.max(1.3, height / 280));
    this.network.moveTo({ position: { x: (left + right) / 2, y: (top + bottom) / 2 }, scale });
  }

  get canvas() {
    this.network.redraw();
    return this.element.querySelector("canvas");
  }
}
