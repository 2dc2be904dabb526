import type { WaveSpec } from '../../src/scenario/schema.ts';
import { layersOf, wavesOf } from '../state/scenarios.ts';
import type { Cause, State, Store } from '../state/state.ts';
import type { Control } from './controls.ts';
import { h } from './dom.ts';
import { launchControls, sweepKind } from './launch-controls.ts';
import { followsTheSun, type Locate, linkControls, placeBeyond } from './link-controls.ts';
import { layerControls, type Picked, waveControls } from './medium-controls.ts';

/** A new wave starts this far behind the transmitter, so that its fronts cross the whole picture. */
const WAVE_SOURCE_KM = -1500;

/** The controls beside the picture. They are rebuilt only when the state has other parts than before. */
export function mountPanel(parent: HTMLElement, store: Store, locate: Locate): void {
  let controls: Control[] = [];
  let builtFor = '';
  let openings = 0;
  const closed = new Set<string>();
  const picked: Picked = { layer: 0, wave: 0, onChange: () => refresh(store.state) };

  const newWaveSource = async (): Promise<WaveSpec['source']> =>
    placeBeyond((await locate()).tx, store.state.azimuthDeg, WAVE_SOURCE_KM);

  function rebuild(): void {
    const isMap = store.state.view === 'coverage';
    const groups: [string, Control[]][] = [
      [isMap ? 'Signal' : 'Rays', launchControls(store)],
      ['Ionosphere', layerControls(store, picked)],
      ['Travelling wave', waveControls(store, picked, newWaveSource)],
    ];
    // Where the place and the time decide what is seen, they come first.
    groups[isMap || followsTheSun(store.state) ? 'unshift' : 'push'](['Place and time', linkControls(store, locate)]);
    const focused = parent.contains(document.activeElement) ? document.activeElement?.id : undefined;
    controls = groups.flatMap(([, members]) => members);
    parent.replaceChildren(
      ...groups.map(([name, members]) => {
        const group = h(
          'details',
          { open: !closed.has(name) },
          h('summary', {}, name),
          ...members.map(({ element }) => element),
        );
        group.addEventListener('toggle', () => (group.open ? closed.delete(name) : closed.add(name)));
        return group;
      }),
    );
    if (focused) document.getElementById(focused)?.focus();
  }

  function refresh(state: State, cause?: Cause): void {
    // Other work may need sliders of another span.
    if (cause === 'opening' || cause === 'history') openings++;
    const { scenario, view } = state;
    const layers = layersOf(scenario).map((layer) => [Object.keys(layer), 'file' in layer && layer.file]);
    const waves = wavesOf(scenario).length;
    if (picked.layer >= layers.length) picked.layer = 0;
    if (picked.wave >= waves) picked.wave = 0;
    const places = [scenario.tx, scenario.rx].map((place) => place && Object.keys(place)[0]);
    const key = JSON.stringify([
      view,
      openings,
      scenario.antennas?.tx?.model,
      scenario.stepKm,
      layers,
      waves,
      places,
      sweepKind(state),
      picked.layer,
      picked.wave,
    ]);
    if (key !== builtFor) rebuild();
    builtFor = key;
    for (const control of controls) control.sync?.(state);
  }

  store.watch(refresh);
}
