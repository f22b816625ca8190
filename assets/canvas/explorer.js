// Ties the stepper, the graph, the matrix and the inspector to one view: { step, select, focus }.
// It draws at once, and then tells its host, which may answer with a note or another part of the graph.

class Explorer {
  constructor(root, host) {
    Object.assign(this, { root, host, view: { step: 0, select: "", focus: "" }, bounds: {} });
    const $ = (this.$ = (selector) => root.querySelector(selector));
    root.explorer = this;
    this.graph = new GraphView($(".graph"), (key, isSecond) => this.pick(key, isSecond));
    this.matrix = new MatrixView($(".matrix canvas"), (key) => this.pick(key));
    $(".back").onclick = () => this.move(-1);
    $(".forward").onclick = () => this.move(1);
    $(".play").onclick = () => (this.player ? this.pause() : this.play());
    $(".tint").onchange = $(".order").onchange = () => this.draw();
    $(".fit").onclick = () => {
      this.graph.resize(true);
      this.matrix.reset();
      this.matrix.paint();
    };
    $(".png").onclick = () => this.savePicture();
    $(".closer").onclick = () => this.graph.zoomBy(1.5);
    $(".farther").onclick = () => this.graph.zoomBy(1 / 1.5);
    $(".zoom-in").onclick = () => this.matrix.zoomBy(2.5);
    $(".zoom-out").onclick = () => this.matrix.zoomBy(0.4);
    $(".components").onchange = ({ target }) => this.change({ focus: target.value, select: "" });
    $(".open-eliminations").onclick = () => this.change({ select: `x:${this.view.step / 2}:0` });
    $(".search").oninput = ({ target }) => target.removeAttribute("aria-invalid");
    $(".search").onkeydown = (event) => {
      event.stopPropagation();
      if (event.key === "Enter") this.search(event.target);
    };
    this.onKey = (event) => this.press(event);
    document.addEventListener("keydown", this.onKey);
    this.observer = new ResizeObserver(() => {
      this.graph.resize();
      this.matrix.paint();
    });
    this.observer.observe($(".graph"));
    // Nothing announces a change of theme.
    this.watcher = setInterval(() => this.scene && root.isConnected && this.readTheme() && this.draw(), 400);
  }

  destroy() {
    document.removeEventListener("keydown", this.onKey);
    this.observer.disconnect();
    clearInterval(this.watcher);
    clearInterval(this.player);
    this.graph.network.destroy();
  }

  show(scene, part) {
    const { $ } = this, partText = JSON.stringify(part);
    if (scene !== this.scene) {
      this.pause();
      this.matrix.load(scene);
      $(".stepper").replaceChildren(...scene.steps.flatMap(({ label }, step) => [
        ...(step ? [element("i")] : []),
        element("button", { textContent: label, onclick: () => this.go(step) }),
      ]));
      const choices = (scene.components ?? []).map((size, number) => new Option(`Component ${number + 1} (${size})`, `p:${number}`));
      $(".components").replaceChildren(new Option("Component…", ""), ...choices);
      $(".components").hidden = !choices.length || !this.host.report;
      if (scene.components && !this.scene?.components) $(".order").value = "elimination";
      this.theme = null;
    }
    if (scene !== this.scene || partText !== this.partText) this.graph.load(scene, part);
    Object.assign(this, { scene, part, partText });
    $(".components").value = part.focus.startsWith("p") ? part.focus : "";
    $(".hidden-note").hidden = !part.note;
    const advice = this.host.report ? " Search or click the matrix for more." : "";
    $(".hidden-note").textContent = `Too large to draw whole. ${part.note}${advice}`;
    this.root.inert = false;
    this.view.step = Math.min(this.view.step, scene.steps.length - 1);
    this.draw();
  }

  readTheme() {
    const { color: ink, backgroundColor: paper } = getComputedStyle(this.root);
    if (ink === this.theme?.ink && paper === this.theme?.paper) return false;
    const isDark = Number(ink.match(/[\d.]+/)[0]) > 128;
    this.theme = { ink, paper, node: isDark ? "#232834" : "#F3F5F8", border: "#8A93A0", grid: isDark ? "#2A303C" : "#E6E9EE" };
    renderLegend(this.$(".legend"), this.scene, this.theme);
    return true;
  }

  draw() {
    const { $, scene, view } = this, step = scene.steps[view.step], note = this.host.note(view);
    const look = scene.look(view.step, view.select, note);
    this.readTheme();
    this.graph.draw(look, this.theme, $(".tint").checked);
    this.matrix.draw(look, this.theme, $(".order").value, this.root.matches(".present") ? 22 : 15);
    this.root.querySelectorAll(".stepper button").forEach((button, number) => {
      if (number !== view.step) return button.removeAttribute("aria-current");
      button.setAttribute("aria-current", "step");
      $(".stepper").scrollLeft = button.offsetLeft - $(".stepper").clientWidth / 2;
    });
    $(".sentence").textContent = step.sentence;
    $(".facts").textContent = step.facts + (this.bounds[step.k] ? ` · ${this.bounds[step.k]}` : "");
    $(".back").disabled = view.step === 0;
    $(".forward").disabled = view.step === scene.steps.length - 1;
    $(".open-eliminations").hidden = !this.host.report;
    $(".open-eliminations").disabled = !scene.eliminations.includes(view.step / 2);
    const shown = JSON.stringify([view.select, note, scene.terms]);
    if (shown === this.shown) return;
    this.shown = shown;
    renderInspector($(".inspector"), scene, view.select, note, {
      jump: (target) => this.jump(target),
      canReach: (target) => Boolean(this.host.report) || (target.graph ?? scene.graph) === scene.graph,
      edit: this.host.edit,
    });
  }

  change(changes) {
    Object.assign(this.view, changes);
    const [kind, ...numbers] = numbersOf(changes.select);
    const isOutside = kind === "c" || kind === "n" || (kind === "e" && !numbers.every((node) => this.graph.visible.has(node)));
    if (this.part.note && isOutside) this.view.focus = changes.select;
    this.draw();
    this.host.report?.(this.view, "select" in changes);
  }

  jump({ select, graph, step }) {
    const changes = { select, step: step ?? this.view.step };
    if ((graph ?? this.scene.graph) === this.scene.graph) this.change(changes);
    else this.host.report({ ...changes, focus: select, graph }, true);
  }

  // Shift and a second node select the pair, joined or not.
  pick(key, isSecond) {
    const [kind, first] = numbersOf(this.view.select), second = numbersOf(key)[1];
    this.change({ select: isSecond && kind === "n" && first !== second ? edgeKey(first, second) : key });
  }

  search(input) {
    const nodes = input.value.split(/,(?![^[]*\])/).map((text) => this.scene.find(text));
    const isFound = nodes.length <= 2 && !nodes.includes(-1);
    input.setAttribute("aria-invalid", !isFound);
    input.setCustomValidity(isFound ? "" : "This graph has no such monomial.");
    if (isFound) this.change({ select: new Set(nodes).size === 2 ? edgeKey(...nodes) : `n:${nodes[0]}` });
    else input.reportValidity();
  }

  go(step) {
    this.pause();
    this.setStep(step);
  }

  setStep(step) {
    // An elimination and a clique belong to one order.
    this.change(/^[xc]/.test(this.view.select) ? { step, select: "" } : { step });
  }

  move(by) {
    const [kind, k, position] = numbersOf(this.view.select), step = this.view.step + by;
    if (kind === "x") this.change({ select: position + by >= 0 && position + by < this.scene.size ? `x:${k}:${position + by}` : "" });
    else if (step >= 0 && step < this.scene.steps.length) this.go(step);
    else return false;
    return true;
  }

  play() {
    const last = this.scene.steps.length - 1;
    this.setStep(this.view.step === last ? 0 : this.view.step + 1);
    this.$(".play").textContent = "Pause";
    this.player = setInterval(() => {
      if (this.view.step < last) this.setStep(this.view.step + 1);
      if (this.view.step === last) this.pause();
    }, 1800);
  }

  pause() {
    clearInterval(this.player);
    this.player = null;
    this.$(".play").textContent = "Play";
  }

  press(event) {
    const busy = "textarea, select, input:not([type=checkbox]), [role=slider], [role=tab], [role=radio], [role=grid], [role=combobox]";
    if (!this.scene || !this.root.isConnected) return;
    if (event.altKey || event.ctrlKey || event.metaKey || event.composedPath()[0].closest?.(busy)) return;
    if (event.key === "Escape") return this.view.select ? this.change({ select: "" }) : this.host.signal?.("escape");
    const by = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }[event.key];
    if (!by || this.root.matches(".cliques")) return;
    event.preventDefault();
    if (!this.move(by)) this.host.signal?.(by > 0 ? "next" : "previous");
  }

  savePicture() {
    const { scene, theme } = this, sources = [this.graph.canvas, this.matrix.canvas], step = scene.steps[this.view.step];
    const entries = legendEntries(scene, theme), height = Math.max(...sources.map((source) => source.clientHeight));
    const width = Math.max(960, sources[0].clientWidth + sources[1].clientWidth);
    const picture = element("canvas", { width: 2 * width, height: 2 * (height + 70) }), context = picture.getContext("2d");
    context.scale(2, 2);
    context.fillStyle = theme.paper;
    context.fillRect(0, 0, width, height + 70);
    sources.forEach((source, i) => context.drawImage(source, i * sources[0].clientWidth, 34, source.clientWidth, source.clientHeight));
    const write = (text, x, y) => Object.assign(context, { fillStyle: theme.ink, font: `13px ${scene.style.font}` }).fillText(text, x, y);
    write(`${step.label} · ${step.facts}${this.part.note ? `. ${this.part.note}` : ""}`, 12, 22);
    context.translate(8, height + 44);
    for (const entry of entries) {
      drawSwatch(context, scene, entry);
      write(entry.text, 63, 14);
      context.translate(78 + context.measureText(entry.text).width, 0);
    }
    picture.toBlob((blob) => {
      const href = URL.createObjectURL(blob);
      element("a", { href, download: "graph.png" }).click();
      setTimeout(() => URL.revokeObjectURL(href), 10000);
    });
  }
}
