// Plays steps as short animations: the new edges grow, one product after another.

const GROWTH_MS = 1200, REST_MS = 900;

export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

export class Player {
  /**
   * @param {(progress: number) => void} grow
   * @param {() => void} onStop
   */
  constructor(grow, onStop) {
    this.grow = grow;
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
    if (advance) this.timer = window.setTimeout(() => (advance() ? this.play(advance) : this.stop()), GROWTH_MS + REST_MS);
  }

  stop() {
    clearTimeout(this.timer);
    cancelAnimationFrame(this.frame);
    if (this.frame) this.grow(1);
    [this.frame, this.isPlaying] = [0, false];
    this.onStop();
  }
}
