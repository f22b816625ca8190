// The legend and the inspector. All text goes in through textContent, so it is never markup.

function element(tag, properties = {}, ...children) {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

function legendEntries(scene, theme) {
  const { style } = scene, present = new Set(scene.edges.origin);
  const origins = scene.graph ? [LOCALIZING, CHORD] : [0, CHORD, SUPPORT];
  return [
    { text: "even", colour: style.even, origin: 0 },
    { text: "odd", colour: style.odd, origin: 0, isOdd: true },
    ...[...origins, ...(present.has(USER) ? [USER] : [])].map((origin) => ({ text: style.origins[origin], colour: theme.ink, origin })),
    { text: "new at this step", colour: theme.ink, origin: 0, isBold: true },
  ];
}

function drawSwatch(context, scene, { colour, origin, isOdd, isBold }) {
  const stroke = (width, alpha, dashes) => {
    Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: width, lineCap: "round", globalAlpha: alpha });
    context.setLineDash(dashes.map((length) => length * 0.7));
    context.stroke(new Path2D("M6 9H34"));
    context.setLineDash([]);
    context.globalAlpha = 1;
  };
  if (isBold) stroke(12, 0.18, []);
  stroke(isBold ? 4 : 2.5, 1, scene.style.dashes[origin]);
  if (isOdd) context.fill(new Path2D("M15.5 9a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0"));
  if (isBold) {
    context.fillStyle = withAlpha(scene.style.accent, 0.3);
    context.fillRect(42, 1, 16, 16);
  } else drawCell(context, 42, 1, 16, colour, isOdd, origin);
}

function renderLegend(holder, scene, theme) {
  holder.replaceChildren(...legendEntries(scene, theme).map((entry) => {
    const canvas = element("canvas", { width: 116, height: 36 }), context = canvas.getContext("2d");
    context.scale(2, 2);
    drawSwatch(context, scene, entry);
    return element("span", {}, canvas, entry.text);
  }));
}

function renderInspector(holder, scene, selection, note, actions) {
  const button = (text, className, onclick) => element("button", { textContent: text, className, onclick, disabled: !onclick });
  const jump = (className) => (part) => {
    if (typeof part === "string") return part;
    return actions.canReach(part) || !className ? button(part.text, className, part.select ? () => actions.jump(part) : null) : part.text;
  };
  const hadFocus = holder.contains(holder.getRootNode().activeElement) ? holder.getRootNode().activeElement.textContent : null;
  if (!selection) {
    const chips = scene.terms.map((text, number) => jump("chip")({ text, select: `t:${number}` }));
    const hint = "Click a node, an edge or any matrix cell to see why it is there or missing. Or pick a term to see its edges:";
    holder.replaceChildren(element("p", {}, scene.terms.length ? hint : hint.split(" Or ")[0]), ...chips);
  } else {
    const [kind, ...nodes] = numbersOf(selection);
    const named = (labels) => (labels.length > 1 ? `{${labels.join(", ")}}` : labels[0]);
    const title = note?.title ?? ("ne".includes(kind) ? named(nodes.map((node) => scene.labels[node])) : "…");
    const buttons = (note?.buttons ?? []).map(jump(""));
    if (note?.edit && actions.edit) buttons.push(button("What if it were there? Add it", "add-edge", () => actions.edit(note.edit)));
    const lines = (note?.lines ?? []).map(({ parts, depth }) => {
      const line = element("p", {}, ...(depth ? ["↳ "] : []), ...parts.map(jump("jump")));
      line.style.paddingLeft = `${Math.max(0, depth - 1) * 1.1}em`;
      return line;
    });
    const close = button("Close", "close", () => actions.jump({ select: "" }));
    holder.replaceChildren(element("h4", {}, title, ...buttons, element("span", { className: "spacer" }), close), ...lines);
  }
  if (hadFocus !== null) {
    const buttons = [...holder.querySelectorAll("button:enabled")];
    (buttons.find((candidate) => candidate.textContent === hadFocus) ?? buttons[0])?.focus({ preventScroll: true });
  }
}
