// Plays steps as short animations: the new edges grow, one product after another.

const GROWTH_MS = 1200;
/** A step stays for as long as it takes to read its sentence, at 240 words a minute, after its edges have grown. */
const MS_PER_WORD = 250;

export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

export class Player {
  /**
   * @param {(progress: number) => void} grow
   * @param {() => string} sentence That of the current step.
   * @param {() => void} onStop
   */
  constructor(grow, sentence, onStop) {
    this.grow = grow;
    this.sentence = sentence;
    this.onStop = onStop;
    this.frame = this.timer = 0;
    this.isPlaying = false;
  }

  /**
   * Animates the current step. `advance` then goes to the next one, and tells whether there was one.
   * @param {(() => boolean) | null} advance
   */
  play(advance) {
    const start = performance.now();
    const tick = () => {
      const progress = prefersStillness() ? 1 : Math.min(1, (performance.now() - start) / GROWTH_MS);
      this.grow(progress);
      this.frame = progress < 1 ? requestAnimationFrame(tick) : 0;
    };
    cancelAnimationFrame(this.frame);
    clearTimeout(this.timer);
    this.isPlaying = Boolean(advance);
    tick();
    const stay = GROWTH_MS + MS_PER_WORD * this.sentence().split(" ").length;
    if (advance) this.timer = window.setTimeout(() => (advance() ? this.play(advance) : this.stop()), stay);
  }

  stop() {
    clearTimeout(this.timer);
    cancelAnimationFrame(this.frame);
    if (this.frame) this.grow(1);
    [this.frame, this.isPlaying] = [0, false];
    this.onStop();
  }
}
