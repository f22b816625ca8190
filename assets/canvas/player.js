// Times the animation behind the Play button. At each step the new edges grow, the step stays up for as long as its
// sentence takes to read, and then the next one follows.

/** The new edges of a step take this many milliseconds to grow. */
const GROWTH_MS = 1200;
/** The time to read one word, at 240 words a minute. */
const MS_PER_WORD = 250;

/** Returns whether the user's system asks for as little motion as possible. */
export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

export class Player {
  /** The request for the next frame of the growth, or 0 when no edges are growing. */
  frame = 0;
  /** The timer that goes on to the next step. */
  timer = 0;
  /** Whether it will go on to the next step by itself. */
  isPlaying = false;

  /**
   * @param {(progress: number) => void} grow Paints the new edges as they are at a progress from 0 to 1.
   * @param {() => string} sentence Returns the sentence of the current step.
   * @param {() => void} onStop
   */
  constructor(grow, sentence, onStop) {
    this.grow = grow;
    this.sentence = sentence;
    this.onStop = onStop;
  }

  /**
   * Animates the current step, and with `advance` all later ones too.
   * @param {(() => boolean) | null} advance Goes to the next step, and returns whether there was one.
   */
  play(advance) {
    cancelAnimationFrame(this.frame);
    clearTimeout(this.timer);
    this.isPlaying = Boolean(advance);
    this.growSince(performance.now());
    if (!advance) return;
    const duration = GROWTH_MS + MS_PER_WORD * this.sentence().split(" ").length;
    this.timer = window.setTimeout(() => {
      if (advance()) this.play(advance);
      else this.stop();
    }, duration);
  }

  /**
   * Paints the edges as far as they have grown since a time, and asks for another frame until they are whole.
   * @param {number} start
   */
  growSince(start) {
    let progress = Math.min(1, (performance.now() - start) / GROWTH_MS);
    if (prefersStillness()) progress = 1;
    this.grow(progress);
    this.frame = 0;
    if (progress < 1) this.frame = requestAnimationFrame(() => this.growSince(start));
  }

  /** Stays at the current step, and completes any edges that are still growing. */
  stop() {
    clearTimeout(this.timer);
    cancelAnimationFrame(this.frame);
    if (this.frame) this.grow(1);
    this.frame = 0;
    this.isPlaying = false;
    this.onStop();
  }
}
