// Compares the current graph with an earlier one that the user has pinned (explorer/figures/canvas/pinning.py).
// The two are the sides of the comparison, and every list of two things here has the pinned side first.
// Both are drawn from one common picture. It numbers first the current graph's nodes, and then those that only the
// pinned graph has. The number -1 stands for a node that a side lacks.

import { KIND, keyOf, namesNodes, pairKey, parseKey } from "./keys.js";
import { lookAt } from "./look.js";
import { Scene } from "./scene.js";
import { counted, grouped } from "./words.js";

export const PINNED_SIDE = 0;
export const CURRENT_SIDE = 1;

/** @type {(side: number) => number} */
export const otherSide = (side) => 1 - side;

export class Comparison {
  /**
   * What `picturesOf` has returned for each common picture.
   * @type {WeakMap<Picture, Picture[]>}
   */
  knownPictures = new WeakMap();

  /**
   * @param {Scene} current
   * @param {PinData} data
   */
  constructor(current, data) {
    this.scenes = [new Scene(data.scene), current];
    this.names = data.names;
    this.outcomes = data.outcomes;
    const currentNodes = [...data.nodes.keys()].fill(-1, current.nodeCount);
    /** For each side, its own number for each node of the common picture. */
    this.ownNodes = [data.nodes, currentNodes];
    /** For each side, the other side's number for each of its own nodes. */
    this.counterparts = this.scenes.map(({ nodeCount }) => new Int32Array(nodeCount).fill(-1));
    for (const [currentNode, pinnedNode] of data.nodes.slice(0, current.nodeCount).entries()) {
      if (pinnedNode < 0) continue;
      this.counterparts[PINNED_SIDE][pinnedNode] = currentNode;
      this.counterparts[CURRENT_SIDE][currentNode] = pinnedNode;
    }
  }

  /**
   * Returns the step that each side shows, given that of the current graph.
   * Both step together, but once the current graph has stopped growing, the pinned one shows its last step.
   * @type {(step: number) => number[]}
   */
  stepsAt(step) {
    const [pinned, current] = this.scenes;
    const lastPinnedStep = pinned.steps.length - 1;
    if (current.data.kind === "dense" || current.steps[step].label === "stable") return [lastPinnedStep, step];
    return [Math.min(step, lastPinnedStep), step];
  }

  /**
   * Returns, for each side, those of its edges that the other side lacks at a step.
   * @type {(step: number) => Set<number>[]}
   */
  differingAt(step) {
    const steps = this.stepsAt(step);
    return this.scenes.map(({ edges, edgeCount }, side) => {
      const other = this.scenes[otherSide(side)];
      const otherStep = steps[otherSide(side)];
      const across = this.counterparts[side];
      const differing = new Set();
      for (let edge = 0; edge < edgeCount && edges.step[edge] <= steps[side]; edge++) {
        if (!other.joins(across[edges.u[edge]], across[edges.v[edge]], otherStep)) differing.add(edge);
      }
      return differing;
    });
  }

  /**
   * Translates the key of a selection on one side into the key of the same thing on the other side.
   * Returns "" if the other side lacks one of its nodes, or if it is of a kind that has no match, such as a clique.
   * @type {(key: string, side: number) => string}
   */
  keyAcross(key, side) {
    const [kind, ...nodes] = parseKey(key);
    if (kind === KIND.counter) return key;
    const [a, b] = nodes.map((node) => this.counterparts[side][node] ?? -1);
    if (!namesNodes(kind) || a < 0 || b < 0) return "";
    if (b === undefined) return keyOf(kind, a);
    return pairKey(kind, a, b);
  }

  /**
   * Returns a picture for each side, with the positions of the common picture and the side's own nodes.
   * @type {(picture: Picture) => Picture[]}
   */
  picturesOf(picture) {
    const pictures = this.knownPictures.get(picture) ?? this.scenes.map((_, side) => this.pictureOfSide(picture, side));
    this.knownPictures.set(picture, pictures);
    return pictures;
  }

  /**
   * Returns one side's version of the common picture. A place whose nodes the side lacks stays, with no members.
   * @type {(picture: Picture, side: number) => Picture}
   */
  pictureOfSide(picture, side) {
    const { signs } = this.scenes[side];
    /** @type {(nodes: number[]) => number[]} */
    const ownAmong = (nodes) => nodes.map((node) => this.ownNodes[side][node]).filter((node) => node >= 0);
    const members = picture.members.map(ownAmong);
    // A stack of alike monomials or discs counts only those that this side has.
    const copies = members.map((nodes, place) => {
      if (picture.copies[place] === 1 || !nodes.length) return 1;
      if (picture.level === "map") return new Set(nodes.map((node) => signs[node])).size;
      return nodes.length;
    });
    // The label of a stack starts with that count, as in "12 like x₁x₂".
    const labels = picture.labels.map((label, place) => {
      const count = members[place].length ? copies[place] : 0;
      return label.replace(/^[\d,]+(?= like )/, grouped(count));
    });
    return { ...picture, members, copies, labels, unlinked: ownAmong(picture.unlinked) };
  }

  /**
   * Returns what each side shows and highlights. The view's selection is highlighted on both sides.
   * `pinnedSelection` replaces it on the pinned side, with something that only that side has, such as a clique.
   * @type {(view: View, note: Note | null, pinnedSelection?: string) => Look[]}
   */
  looksAt({ step, select }, note, pinnedSelection = "") {
    const [pinned, current] = this.scenes;
    const [pinnedStep] = this.stepsAt(step);
    const [onlyPinned, onlyCurrent] = this.differingAt(step);
    return [
      lookAt(pinned, pinnedStep, pinnedSelection || this.keyAcross(select, CURRENT_SIDE), null, onlyPinned),
      lookAt(current, step, select, note, onlyCurrent),
    ];
  }

  /**
   * Returns the line on the blocks and the bound of a side's whole relaxation, at the sparse order that it shows.
   * @type {(side: number, look: Look) => string}
   */
  outcomeOf(side, look) {
    const { k } = this.scenes[side].steps[look.step];
    return this.outcomes[side][k - 1] ?? "";
  }

  /**
   * Returns some sentences on how many edges the two graphs share, and on what each of them alone has.
   * @type {(looks: Look[]) => string}
   */
  describe(looks) {
    // The heading is this one word as long as nothing has changed since the pinning.
    if (this.names[PINNED_SIDE] === "Pinned") {
      return "Pinned. Now change an option, add an edge or edit the problem: the edges that differ will stand out.";
    }
    const commonNodes = this.counterparts[PINNED_SIDE].filter((node) => node >= 0).length;
    const commonEdges = this.countCommonEdges(looks, commonNodes);
    const [pinnedEdges, currentEdges] = this.scenes.map((scene, side) => scene.edgeCountAt(looks[side].step));
    const [lostNodes, gainedNodes] = this.scenes.map(({ nodeCount }) => nodeCount - commonNodes);
    const differences = [
      onlyInSentence("pinned", pinnedEdges - commonEdges, lostNodes),
      onlyInSentence("current", currentEdges - commonEdges, gainedNodes),
    ].filter(Boolean);
    if (!differences.length) return `At this step both graphs have the same ${counted(commonEdges, "edge")}.`;
    const sentences = [`The two graphs share ${counted(commonEdges, "edge")}.`, ...differences];
    if (lostNodes || gainedNodes) sentences.push("A node is pale on the side that lacks it.");
    return sentences.join(" ");
  }

  /**
   * Returns the number of edges that both graphs have. They are counted on a side whose edges are listed.
   * If neither has a list, both are dense blocks, in which all common nodes are joined.
   * @type {(looks: Look[], commonNodes: number) => number}
   */
  countCommonEdges(looks, commonNodes) {
    const side = this.scenes.findIndex((scene) => !scene.hasUnlistedEdges);
    if (side < 0) return (commonNodes * (commonNodes - 1)) / 2;
    return this.scenes[side].edgeCountAt(looks[side].step) - (looks[side].differing?.size ?? 0);
  }
}

/**
 * Returns a sentence such as "Only in the pinned one: 3 edges and 1 node.", or "" if both counts are 0.
 * @type {(sideName: string, edges: number, nodes: number) => string}
 */
function onlyInSentence(sideName, edges, nodes) {
  const parts = [];
  if (edges) parts.push(counted(edges, "edge"));
  if (nodes) parts.push(counted(nodes, "node"));
  if (!parts.length) return "";
  return `Only in the ${sideName} one: ${parts.join(" and ")}.`;
}
