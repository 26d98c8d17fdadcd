const WIDTH = 30;
/** A terminal is redrawn; a log gets a line now and then. Quick runs show nothing. */
const MILLISECONDS_BETWEEN = process.stderr.isTTY ? 150 : 5000;

/** A progress bar on standard error. */
class ProgressBar {
  private readonly started = performance.now();
  private lastDrawn = this.started;
  private isOnScreen = false;

  show(label: string, fraction: number): void {
    const now = performance.now();
    if (now - this.lastDrawn < MILLISECONDS_BETWEEN) return;
    this.lastDrawn = now;
    const bar = '#'.repeat(Math.round(fraction * WIDTH)).padEnd(WIDTH, '.');
    const secondsLeft = ((now - this.started) / 1000) * (1 / fraction - 1);
    const left = fraction > 0 ? `, about ${formatDuration(secondsLeft)} left` : '';
    const line = `[${bar}] ${Math.floor(fraction * 100)}% ${label}${left}`;
    this.isOnScreen = process.stderr.isTTY;
    process.stderr.write(
      this.isOnScreen ? `\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K` : `${line}\n`,
    );
  }

  clear(): void {
    if (this.isOnScreen) process.stderr.write('\r\x1b[K');
    this.isOnScreen = false;
  }
}

function formatDuration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** One for the process, so that any output can clear it first. */
export const progressBar = new ProgressBar();

/** A line on standard error. */
export function say(message: string): void {
  progressBar.clear();
  process.stderr.write(`${message}\n`);
}
