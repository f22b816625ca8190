// Gives each drawn node of a graph its size and its label.
// A drawn node is called a place, and its mark is what stands for it on the screen. A monomial is a box round its name
// if that is legible, and otherwise a dot. On the map, each sign type is a disc whose area tells its number of
// monomials. A stack stands for many alike monomials or discs, and is drawn as one of them in several layers.

import { placedLabels } from "./labels.js";

/** Boxes may always have this font size. In a tall pane they may have more: its height over the second number. */
const LARGEST_BOX_FONT = 20;
const PANE_HEIGHT_IN_BOX_FONTS = 21;
/** The radius of a dot is this share of the layout's unit, and at most this many pixels. */
const DOT_SHARE_OF_UNIT = 0.42;
const LARGEST_DOT_RADIUS = 6;
/** No mark has a smaller radius than this, unless that is more than the given share of the distance between marks. */
const LEAST_MARK_RADIUS = 2.5;
const RADIUS_SHARE_OF_SPACING = 0.14;
/** The font size of a name beside a mark is at most this share of that distance, and the pane's height over this. */
const NAME_SHARE_OF_SPACING = 0.16;
const PANE_HEIGHT_IN_NAME_FONTS = 24;
/** The count in a disc has at most this font size, and at most the disc's diameter over the second number. */
const LARGEST_COUNT_FONT = 26;
const DISC_IN_COUNT_FONTS = 2.6;
/** The box of a label is this many pixels wider than its text. */
const LABEL_PADDING = 3;
/** The layers of a stack take this much more room than its mark. */
const STACK_ROOM = { width: 16, height: 12 };
/** A graph with more links for each node is known by its shape, which many names would hide. It gets only a few. */
const LINKS_PER_NODE_OF_A_NETWORK = 3;
const NETWORK_LABELS = 36;
/** With more marks than this, names no longer try to keep off the lines. */
const MOST_MARKS_TO_AVOID_LINES = 100;
/** What makes a place more deserving of a name, beyond its number of monomials. */
const IMPORTANCE = { stack: 1e6, highlighted: 1e5, boldLink: 3, link: 1 };

/**
 * Returns the mark of each place, and the labels that there is room for.
 * @param {Content} content
 * @param {Fit} fit
 * @param {Badge | null} counter The count of unlinked nodes in the corner, which labels keep off.
 * @param {Ruler} ruler
 * @returns {{ marks: Mark[], labels: Label[] }}
 */
export function nodeMarks(content, fit, counter, ruler) {
  const { scene, picture, theme } = content;
  const zoomedFont = Math.floor(2 * fit.font * fit.zoom) / 2;
  const font = Math.min(zoomedFont, Math.max(LARGEST_BOX_FONT, fit.pane.height / PANE_HEIGHT_IN_BOX_FONTS));
  if (picture.level !== "map" && font >= theme.smallest) {
    const height = font * scene.style.nodeHeight;
    const boxes = fit.points.map((point, place) => ({
      ...point,
      isBox: true,
      width: font * fit.widths[place],
      height,
    }));
    return {
      marks: boxes,
      labels: picture.labels.map((text, place) => ({ ...boxes[place], place, text, size: font })),
    };
  }
  const marks = roundMarks(picture, fit);
  const labels = [...namesBeside(content, marks, counter, fit, ruler), ...countsInside(content, marks, ruler)];
  return { marks, labels };
}

/**
 * Returns the number of monomials in the disc of a place. For a stack it is that of one layer, and for a dot it is 1.
 * @type {(picture: Picture, place: number) => number}
 */
function monomialsInMark({ level, members, copies }, place) {
  if (level !== "map") return 1;
  return Math.max(1, Math.round(members[place].length / copies[place]));
}

/**
 * Returns the distance that some marks would have if they were spread evenly over a pane.
 * @type {(pane: Pane, count: number) => number}
 */
const evenSpacing = (pane, count) => Math.sqrt((pane.width * pane.height) / count);

/**
 * Returns a circle for each place: a disc on the map, and otherwise a dot.
 * @type {(picture: Picture, fit: Fit) => Mark[]}
 */
function roundMarks(picture, { points, unit, zoom, pane }) {
  const spacing = evenSpacing(pane, picture.members.length);
  const leastRadius = Math.min(LEAST_MARK_RADIUS, RADIUS_SHARE_OF_SPACING * zoom * spacing);
  /** @type {(place: number) => number} */
  function radiusOf(place) {
    if (picture.level === "map") return unit * Math.sqrt(monomialsInMark(picture, place) * zoom);
    return Math.min(LARGEST_DOT_RADIUS, DOT_SHARE_OF_UNIT * unit * zoom);
  }
  return picture.members.map((_, place) => {
    const diameter = 2 * Math.max(leastRadius, radiusOf(place));
    return { ...points[place], isBox: false, width: diameter, height: diameter };
  });
}

/**
 * Returns a label of this font size that is centred on a mark.
 * @type {(mark: Mark, place: number, text: string, size: number, ruler: Ruler) => Label}
 */
function labelAt(mark, place, text, size, ruler) {
  return { ...mark, place, text, size, width: size * ruler(text) + LABEL_PADDING, height: 1.2 * size };
}

/**
 * Returns the names that find room beside their dots or discs. The more important places choose first.
 * @type {(content: Content, marks: Mark[], counter: Badge | null, fit: Fit, ruler: Ruler) => Label[]}
 */
function namesBeside(content, marks, counter, { pane, zoom }, ruler) {
  const { picture, theme, lit, links } = content;
  const spacing = evenSpacing(pane, marks.length);
  const roomyFont = Math.min(pane.height / PANE_HEIGHT_IN_NAME_FONTS, NAME_SHARE_OF_SPACING * spacing);
  const font = Math.max(theme.smallest, Math.floor(roomyFont));
  const importance = importanceOfPlaces(content);
  const names = picture.labels
    .map((text, place) => labelAt(marks[place], place, text, font, ruler))
    .sort((a, b) => importance[b.place] - importance[a.place]);
  const obstacles = marks.map((mark, place) => {
    if (picture.copies[place] <= 1) return mark;
    return { ...mark, width: mark.width + STACK_ROOM.width, height: mark.height + STACK_ROOM.height };
  });
  if (counter) obstacles.push({ ...counter, isBox: true });
  const isNetwork = picture.level === "monomials" && links.length > LINKS_PER_NODE_OF_A_NETWORK * marks.length;
  let mostNames = Infinity;
  if (isNetwork) mostNames = lit.size + NETWORK_LABELS * zoom ** 2;
  const avoidedLinks = marks.length > MOST_MARKS_TO_AVOID_LINES ? [] : links;
  return placedLabels(obstacles, names, pane, avoidedLinks, mostNames);
}

/**
 * Returns a score for each place. Stacks score highest, then highlighted places, then large and much linked ones.
 * @type {(content: Content) => number[]}
 */
function importanceOfPlaces({ picture, lit, tallies }) {
  const scores = picture.members.map((_, place) => {
    let score = monomialsInMark(picture, place);
    if (picture.copies[place] > 1) score += IMPORTANCE.stack;
    if (lit.has(place)) score += IMPORTANCE.highlighted;
    return score;
  });
  for (const { link, bold } of tallies) {
    if (link.a === link.b) continue;
    const gain = bold ? IMPORTANCE.boldLink : IMPORTANCE.link;
    scores[link.a] += gain;
    scores[link.b] += gain;
  }
  return scores;
}

/**
 * Returns, as labels, the number of monomials of each disc that has several and is large enough to hold that number.
 * @type {(content: Content, marks: Mark[], ruler: Ruler) => Label[]}
 */
function countsInside({ picture, theme }, marks, ruler) {
  return marks.flatMap((mark, place) => {
    const count = monomialsInMark(picture, place);
    if (count <= 1) return [];
    const size = Math.max(theme.smallest, Math.min(LARGEST_COUNT_FONT, mark.height / DISC_IN_COUNT_FONTS));
    const label = labelAt(mark, place, String(count), size, ruler);
    const diagonalOfDigits = Math.hypot(label.width - LABEL_PADDING, 0.8 * size);
    if (diagonalOfDigits >= mark.width) return [];
    return { ...label, isCount: true };
  });
}
