// A pinned graph beside the current one (figures/canvas/pinning.py). Their picture numbers the nodes of both:
// first the current graph's, then those that only the pinned one has.

import { pairKey, parseKey } from "./keys.js";
import { lookAt } from "./look.js";
import { Scene } from "./scene.js";
import { counted, grouped } from "./words.js";

export class Comparison {
  /** @type {WeakMap<Picture, Picture[]>} */
  halves = new WeakMap();

  /**
   * @param {Scene} current
   * @param {PinData} data
   */
  constructor(current, data) {
    this.scenes = [new Scene(data.scene), current];
    this.names = data.names;
    this.outcomes = data.outcomes;
    /** For each side, its node for each of the picture's, or -1. */
    this.nodes = [data.nodes, data.nodes.map((_, node) => (node < current.size ? node : -1))];
    /** For each side, the other side's node for each of its own, or -1. */
    this.twins = this.scenes.map(({ size }) => new Int32Array(size).fill(-1));
    data.nodes.slice(0, current.size).forEach((pinned, node) => {
      if (pinned >= 0) [this.twins[0][pinned], this.twins[1][node]] = [node, pinned];
    });
  }

  /** Both step together. Where the current graph has come to its end, so has the pinned one. @param {number} step */
  stepsAt(step) {
    const [pinned, current] = this.scenes,
      last = pinned.steps.length - 1;
    const isOver = current.data.kind === "dense" || current.steps[step].label === "stable";
    return [isOver ? last : Math.min(step, last), step];
  }

  /** For each side, the edges that the other lacks. @param {number} step */
  differingAt(step) {
    const steps = this.stepsAt(step);
    return this.scenes.map(({ edges, count }, side) => {
      const other = this.scenes[1 - side],
        twins = this.twins[side],
        found = new Set();
      for (let e = 0; e < count && edges.step[e] <= steps[side]; e++) {
        if (!other.joins(twins[edges.u[e]], twins[edges.v[e]], steps[1 - side])) found.add(e);
      }
      return found;
    });
  }

  /** The same node, pair, disc or link on the other side, or nothing. @type {(key: string, side: number) => string} */
  keyAcross(key, side) {
    const [kind, ...nodes] = parseKey(key),
      [a, b] = nodes.map((node) => this.twins[side][node] ?? -1);
    if (kind === "u") return key;
    if (!/^[nedlgh]$/.test(kind) || a < 0 || b < 0) return "";
    return b === undefined ? `${kind}:${a}` : pairKey(kind, a, b);
  }

  /** Each side's share of a picture. A place that it lacks has no members. @param {Picture} picture */
  picturesOf(picture) {
    const pictures =
      this.halves.get(picture) ??
      this.scenes.map(({ signs }, side) => {
        const own = (/** @type {number[]} */ nodes) =>
          nodes.map((node) => this.nodes[side][node]).filter((node) => node >= 0);
        const members = picture.members.map(own);
        const copies = members.map((nodes, place) => {
          if (picture.copies[place] === 1) return 1;
          return Math.max(1, picture.level === "map" ? new Set(nodes.map((node) => signs[node])).size : nodes.length);
        });
        const labels = picture.labels.map((label, place) =>
          label.replace(/^[\d,]+(?= like )/, grouped(members[place].length && copies[place])),
        );
        return { ...picture, members, copies, labels, unlinked: own(picture.unlinked) };
      });
    this.halves.set(picture, pictures);
    return pictures;
  }

  /**
   * What each side shows. `ownSelection` is one that only the pinned side has, such as one of its cliques.
   * @type {(view: View, note: Note | null, ownSelection?: string) => Look[]}
   */
  looksAt({ step, select }, note, ownSelection = "") {
    const steps = this.stepsAt(step),
      differing = this.differingAt(step);
    return [
      lookAt(this.scenes[0], steps[0], ownSelection || this.keyAcross(select, 1), null, differing[0]),
      lookAt(this.scenes[1], step, select, note, differing[1]),
    ];
  }

  /** The blocks and the bound of a side's whole relaxation. @type {(side: number, look: Look) => string} */
  outcomeOf(side, look) {
    return this.outcomes[side][this.scenes[side].steps[look.step].k - 1] ?? "";
  }

  /** @param {Look[]} looks */
  describe(looks) {
    if (this.names[0] === "Pinned")
      return "Pinned. Now change an option, add an edge or edit the problem: the edges that differ will stand out.";
    const shown = this.scenes.map((scene, side) => scene.countAt(looks[side].step)),
      listed = this.scenes[0].hasUnlistedEdges ? 1 : 0;
    const commonNodes = this.twins[0].filter((node) => node >= 0).length;
    let common = shown[listed] - (looks[listed].differing?.size ?? 0);
    if (this.scenes[listed].hasUnlistedEdges) common = (commonNodes * (commonNodes - 1)) / 2;
    const [pinned, now] = shown.map((count) => count - common),
      [lost, gained] = this.scenes.map(({ size }) => size - commonNodes);
    /** @type {(side: string, edges: number, nodes: number) => string[]} */
    const own = (side, edges, nodes) => {
      const parts = [edges && counted(edges, "edge"), nodes && counted(nodes, "node")].filter(Boolean);
      return parts.length ? [` Only in the ${side} one: ${parts.join(" and ")}.`] : [];
    };
    const extras = [...own("pinned", pinned, lost), ...own("current", now, gained)];
    if (!extras.length) return `At this step both graphs have the same ${counted(common, "edge")}.`;
    return `The two graphs share ${counted(common, "edge")}.${extras.join("")}${lost + gained ? " A node is pale on the side that lacks it." : ""}`;
  }
}
