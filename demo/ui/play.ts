import { wavesOf } from '../state/scenarios.ts';
import type { Store } from '../state/state.ts';
import { byId, setText } from './dom.ts';

/** The first wave goes through its period in this time, however long that is. */
const TURN_MS = 8000;
/** Where frames are slow, the wave slows down rather than jump. */
const MOST_STEP_DEG = 15;

/** While the waves move, each picture is a step behind them, and is not dimmed for that. */
export const isPlaying = (): boolean => byId('play').classList.contains('playing');

/** Moves the waves on by their phases, which leaves the background as it is and needs no file read again. The result stops them. */
export function mountPlay(button: HTMLButtonElement, store: Store, shown: () => Promise<void>): () => void {
  let run: object | undefined;
  const set = (plays: boolean): void => {
    run = plays ? {} : undefined;
    setText(button, plays ? 'Pause' : 'Play');
    button.classList.toggle('playing', plays);
  };

  function advance(stepDeg: number): void {
    // The same wave at another moment still deserves its title.
    const scenario = structuredClone(store.state.scenario);
    const waves = wavesOf(scenario);
    const firstPeriodS = Math.abs(waves[0].periodS ?? 1);
    for (const wave of waves) {
      const phaseDeg = wave.phaseDeg - (stepDeg * firstPeriodS) / (wave.periodS ?? firstPeriodS);
      wave.phaseDeg = Number((phaseDeg - 360 * Math.floor(phaseDeg / 360)).toFixed(1));
    }
    store.set({ scenario }, 'play');
  }

  button.addEventListener('click', async () => {
    set(run === undefined);
    const mine = run;
    for (let lastMs = performance.now(); mine !== undefined; ) {
      await new Promise(requestAnimationFrame);
      if (run !== mine) return;
      const nowMs = performance.now();
      advance(Math.min((360 * (nowMs - lastMs)) / TURN_MS, MOST_STEP_DEG));
      lastMs = nowMs;
      await shown();
    }
  });
  addEventListener('popstate', () => set(false));
  store.watch(({ scenario, view }) => {
    button.hidden = wavesOf(scenario).length === 0 || view === 'benchmark';
    if (button.hidden) set(false);
  });
  return () => set(false);
}
