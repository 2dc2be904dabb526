/** Quick runs show no bar at all. */
const FIRST_DRAW_MS = 300;
const REDRAW_MS = 100;
const BAR_CELLS = 24;

/** As in "42 s", "3 min 5 s" or "2 h 10 min". */
export function spellDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** As in "1 ray" or "12,000 echoes". */
export function spellCount(count: number, one: string, many = `${one}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : many}`;
}

/**
 * One line on standard error, if that is a terminal. It sets no terminal mode and saves no cursor, so warnings can come
 * between its updates, and a killed process leaves nothing to restore.
 */
export class ProgressBar {
  readonly isShown: boolean;
  private readonly startMs = performance.now();
  private nextDrawMs = this.startMs + FIRST_DRAW_MS;

  constructor(isWanted = true) {
    this.isShown = isWanted && process.stderr.isTTY === true && process.env.TERM !== 'dumb';
  }

  /** Without `remainingS`, the pace so far is taken to hold. */
  update(fraction: number, label: string, remainingS?: number): void {
    const nowMs = performance.now();
    if (!this.isShown || nowMs < this.nextDrawMs) return;
    this.nextDrawMs = nowMs + REDRAW_MS;
    const share = Math.min(Math.max(fraction, 0), 1);
    const leftS = remainingS ?? ((nowMs - this.startMs) / 1000) * (1 / share - 1);
    const bar = '█'.repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, '░');
    const left = Number.isFinite(leftS) ? `, ${spellDuration(leftS)} left` : '';
    const line = `${bar} ${String(Math.floor(100 * share)).padStart(3)}% ${label}${left}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (this.isShown) process.stderr.write('\r\x1b[K');
  }
}
