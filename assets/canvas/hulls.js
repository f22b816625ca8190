// Cliques as regions of the picture.

import { isInside, outlineRound } from "./geometry.js";

const MOST_HULLS = 20;

/**
 * The selected clique, and all the others too where they are few and hardly any would enclose a node that is not its own.
 * @param {import("./scene.js").Scene} scene
 * @param {Look} look
 * @param {Mark[]} marks
 * @param {Int32Array} placeOf
 * @returns {Hull[]}
 */
export function hullsOf(scene, look, marks, placeOf) {
  const { k, done } = scene.steps[look.step], cliques = scene.cliquesAt(look.step);
  /** @param {number[]} clique */
  const marksOf = (clique) => [...new Set(clique.map((node) => marks[placeOf[node]]))];
  /** @param {number[]} clique */
  const isDrawn = (clique) => clique.every((node) => placeOf[node] >= 0);
  const chosen = look.clique && isDrawn(look.clique) ? [{ key: "", outline: outlineRound(marksOf(look.clique), 9), isChosen: true }] : [];
  if (!done || (look.isSelecting && !look.clique) || !marks.every((mark) => mark.isBox)) return chosen;
  const numbers = [...cliques.keys()].filter((number) => cliques[number].length > 1 && isDrawn(cliques[number]));
  if (numbers.length > MOST_HULLS) return chosen;
  const all = numbers.map((number) => {
    const own = marksOf(cliques[number]), outline = outlineRound(own, 4 + 3 * (number % 3));
    const strays = marks.filter((mark) => !own.includes(mark) && isInside(mark, outline)).length;
    return { key: `c:${k}:${number}`, outline, isChosen: false, strays, isRepeat: cliques[number] === look.clique };
  });
  return all.reduce((sum, hull) => sum + hull.strays, 0) > 1 ? chosen : [...all.filter((hull) => !hull.isRepeat), ...chosen];
}
