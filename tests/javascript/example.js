import { Scene } from "../../assets/canvas/scene.js";

/** The cycle 1, y, x²y, x² of the opening example, which gains one chord and then its twin, beside a lone x₁₀. */
export const data = {
  graph: 0,
  labels: ["1", "y", "x²", "x²y", "x₁₀"],
  signs: [0, 1, 0, 1, 4],
  edges: {
    u: [0, 0, 1, 2, 1, 0],
    v: [1, 2, 3, 3, 2, 3],
    step: [0, 0, 0, 0, 2, 3],
    origin: [0, 1, 1, 0, 3, 2],
    sum: [0, 1, 2, 3, 4, 4],
  },
  steps: [
    [1, false],
    [1, false],
    [1, true],
    [2, false],
    [2, true],
    [2, true],
  ].map(([k, done]) => ({ k, done })),
  cliques: [
    [[0, 1, 2], [1, 2, 3], [4]],
    [[0, 1, 2, 3], [4]],
  ],
  style: { even: "green", odd: "red" },
};
export const scene = new Scene(data);

export const shown = (look) => [0, 1, 2, 3, 4, 5].filter(look.isShown);

/** A seeded generator of numbers in [0, 1). */
export function random(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}
