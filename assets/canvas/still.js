// The display list of one view, made without a browser. figures/export/drawings.py runs it for SVG and TikZ.

import { Comparison } from "./comparison.js";
import { contentOf, figureOf, fitOf, isLegible } from "./figure.js";
import { pictureFor } from "./fitting.js";
import { lookAt } from "./look.js";
import { gridOf, matrixShapes, rowsOf, sortingOf } from "./matrix_shapes.js";
import { pageOf } from "./page.js";
import { Scene, themeOf } from "./scene.js";

const MATRIX_PANE = { width: 300, height: 300 },
  MOST_GROWTH = 2,
  GROWTH_FOR_DOTS = 1.4;

/**
 * @param {{ scene: SceneData, sheet: Sheet, view: View, note: Note | null, pin: PinData | null, outcomes: string[] }} data
 * @param {Ruler} ruler
 */
export function stillOf({ scene: sceneData, sheet, view, note, pin, outcomes }, ruler) {
  const scene = new Scene(sceneData),
    { style } = scene,
    theme = themeOf(style, false, style.smallestFont);
  const picture = pictureFor(sheet, view.level, (monomials) =>
    isLegible(monomials, style, monomials.frames[0], ruler, theme.smallest),
  );
  const fit = grownFit(picture, style, ruler);
  if (pin) {
    const comparison = new Comparison(scene, pin),
      looks = comparison.looksAt(view, note);
    return pageOf(
      comparison.picturesOf(picture).map((own, side) => ({
        figure: figureOf(contentOf(comparison.scenes[side], own, looks[side], theme, view.isTinted), fit, ruler),
        name: comparison.names[side],
        outcome: comparison.outcomeOf(side, looks[side]),
      })),
      null,
      ruler,
    );
  }
  const look = lookAt(scene, view.step, view.select, note),
    { k, done } = scene.steps[view.step],
    inside = new Set([...picture.members.flat(), ...picture.unlinked]);
  const rows = rowsOf(scene, sortingOf(scene, view.sorting), k).filter((node) => inside.has(node));
  const grid = gridOf(scene, rows, { row: 0, column: 0, span: rows.length }, MATRIX_PANE, theme.smallest, ruler);
  const column = {
    figure: figureOf(contentOf(scene, picture, look, theme, view.isTinted), fit, ruler),
    name: picture.caption,
    outcome: (done && outcomes[k - 1]) || "",
  };
  return pageOf([column], { ...MATRIX_PANE, shapes: matrixShapes(scene, look, theme, grid) }, ruler);
}

/** A file can be any size, so where monomials would be too small to read, the pane grows. @type {(picture: Picture, style: Style, ruler: Ruler) => Fit} */
function grownFit(picture, style, ruler) {
  const { width, height } = picture.frames[0],
    fit = fitOf(picture, style, { width, height }, ruler);
  if (picture.level === "map" || fit.font >= style.smallestFont) return fit;
  const needed = (style.smallestFont + 0.1) / fit.font,
    growth = needed <= MOST_GROWTH ? needed : GROWTH_FOR_DOTS;
  return fitOf(picture, style, { width: growth * width, height: growth * height }, ruler);
}
