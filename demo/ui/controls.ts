import { clamp } from '../../src/base/vector.ts';
import { clockText, hoursOfClock } from '../state/clock.ts';
import { compassDeg } from '../state/scenarios.ts';
import type { State } from '../state/state.ts';
import { button, h, setText } from './dom.ts';

export interface Control {
  readonly element: HTMLElement;
  /** Shows the state's value. */
  sync?(state: State): void;
}

export interface NumberSpec {
  readonly label: string;
  readonly unit?: string;
  /** What can be typed. */
  readonly limits: readonly [number, number];
  /** A typed value beyond 0 to 360 goes round the circle. */
  readonly isBearing?: boolean;
  read(state: State): number | undefined;
  write(value: number): void;
}

export interface SliderSpec extends NumberSpec {
  /** What the slider spans, and its step. */
  readonly span: readonly [from: number, to: number, step: number];
  /** Evenly spaced values, where the span's own are not to be. */
  readonly stops?: readonly number[];
}

/** The same for the same label, so that the focus can be put back after the panel is rebuilt. */
const idOf = (label: string): string => `control-${label.toLowerCase().replace(/\W+/g, '-')}`;

function numberBox({ label, unit, limits, isBearing, read, write }: NumberSpec, step: number): Required<Control> {
  const ariaLabel = unit ? `${label} (${unit})` : label;
  const box = h('input', { type: 'number', id: idOf(`${label} value`), step: 'any', ariaLabel });
  let shown = '';
  const commit = (typed: number): void => {
    const value = isBearing ? compassDeg(typed) : typed;
    box.value = Number.isNaN(value) ? shown : String(clamp(Number(value.toPrecision(12)), ...limits));
    if (box.value !== shown) write(box.valueAsNumber);
  };
  box.addEventListener('change', () => commit(box.valueAsNumber));
  // With `step="any"`, which lets any number be typed, the arrows would step by 1.
  box.addEventListener('keydown', (event) => {
    const way = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (way === undefined) return;
    event.preventDefault();
    commit(box.valueAsNumber + way * step);
  });
  return {
    element: h('span', { className: 'number' }, box, h('span', { className: 'unit' }, unit ?? '')),
    sync(state: State): void {
      const value = read(state);
      const text = value === undefined ? '' : String(Number(value.toFixed(3)));
      if (text !== shown) box.value = text;
      shown = text;
    },
  };
}

/** Hours, typed and shown as on a clock. */
export function clockBox({ label, unit, read, write }: NumberSpec): Required<Control> {
  const box = h('input', { id: idOf(`${label} value`), ariaLabel: `${label} (${unit})`, autocomplete: 'off' });
  let shown = '';
  box.addEventListener('change', () => {
    const hours = hoursOfClock(box.value);
    box.setCustomValidity(hours === undefined ? 'Give a time such as 9:30 or 1745.' : '');
    if (hours === undefined) return void box.reportValidity();
    box.value = clockText(hours);
    write(hours);
  });
  return {
    element: h('span', { className: 'number' }, box, h('span', { className: 'unit' }, unit ?? '')),
    sync(state: State): void {
      const text = clockText(read(state) ?? 0);
      if (text !== shown) box.value = text;
      shown = text;
      box.setCustomValidity('');
    },
  };
}

/** A labelled slider, with a box to type a value that may lie beyond its ends. */
export function slider(spec: SliderSpec, box = numberBox(spec, spec.span[2])): Control {
  const { label, span, stops, read, write } = spec;
  const [min, max, step] = (stops ? [0, stops.length - 1, 1] : span).map(String);
  const range = h('input', { type: 'range', id: idOf(label), min, max, step });
  range.addEventListener('input', () => write(stops ? stops[range.valueAsNumber] : range.valueAsNumber));
  let shown: number | undefined;
  return {
    element: h('div', { className: 'slider' }, h('label', { htmlFor: range.id }, label), box.element, range),
    sync(state: State): void {
      const value = read(state);
      if (value === shown || value === undefined) return;
      shown = value;
      box.sync(state);
      range.value = String(
        stops
          ? Math.max(
              stops.findLastIndex((stop) => stop <= value),
              0,
            )
          : value,
      );
      range.ariaValueText = `${box.element.querySelector('input')?.value} ${spec.unit ?? ''}`;
      range.style.setProperty('--share', String((range.valueAsNumber - Number(min)) / (Number(max) - Number(min))));
    },
  };
}

/** Boxes for numbers that belong together, after one heading. */
export function numbers(heading: string, step: number, ...specs: NumberSpec[]): Control {
  const boxes = specs.map((spec) => numberBox(spec, step));
  return {
    element: h('div', { className: 'row' }, h('span', {}, heading), ...boxes.map(({ element }) => element)),
    sync(state: State): void {
      for (const box of boxes) box.sync(state);
    },
  };
}

export interface ChoiceSpec<Value> {
  readonly label: string;
  readonly options: readonly (readonly [Value, string])[];
  read(state: State): Value;
  write(value: Value): void;
}

export function select<Value>({ label, options, read, write }: ChoiceSpec<Value>): Control {
  const list = h('select', { id: idOf(label) }, ...options.map(([, text]) => h('option', {}, text)));
  list.addEventListener('change', () => write(options[list.selectedIndex][0]));
  return {
    element: h('div', { className: 'row' }, h('label', { htmlFor: list.id }, label), list),
    sync(state: State): void {
      const index = options.findIndex(([value]) => value === read(state));
      if (list.selectedIndex !== index) list.selectedIndex = index;
    },
  };
}

/** Radio buttons, side by side. */
export function segments<Value>({ label, options, read, write }: ChoiceSpec<Value>): Control {
  const radios = options.map(([value, text]) =>
    h('input', { type: 'radio', name: idOf(label), id: idOf(`${label} ${text}`), onchange: () => write(value) }),
  );
  const labels = radios.map((radio, i) => h('label', {}, radio, options[i][1]));
  const group = h('span', { className: 'segments', role: 'radiogroup', ariaLabel: label }, ...labels);
  return {
    element: h('div', { className: 'row' }, h('span', {}, label), group),
    sync(state: State): void {
      for (const [i, radio] of radios.entries()) radio.checked = options[i][0] === read(state);
    },
  };
}

/** A date and a time, in UTC. */
export function moment(
  label: string,
  read: (state: State) => number | undefined,
  write: (timeMs: number) => void,
): Control {
  const box = h('input', { type: 'datetime-local', id: idOf(label) });
  box.addEventListener('change', () => box.value && write(box.valueAsNumber));
  return {
    element: h('div', { className: 'row' }, h('label', { htmlFor: box.id }, label), box),
    sync(state: State): void {
      const timeMs = read(state);
      const text = timeMs === undefined ? '' : new Date(timeMs).toISOString().slice(0, 16);
      if (box.value !== text && document.activeElement !== box) box.value = text;
    },
  };
}

/** Buttons that each set a value, of which the one that the state has is pressed. */
export function shortcuts<Value>({ label, options, read, write }: ChoiceSpec<Value>): Control {
  const buttons = options.map(([value, text]) => button(text, () => write(value), { id: idOf(`${label} ${text}`) }));
  return {
    element: h('div', { className: 'shortcuts', role: 'group', ariaLabel: label }, ...buttons),
    sync(state: State): void {
      for (const [i, each] of buttons.entries()) each.ariaPressed = String(options[i][0] === read(state));
    },
  };
}

/** A line of text. `write` gives the reason where it refuses one. */
export function textBox(
  label: string,
  placeholder: string,
  read: (state: State) => string,
  write: (text: string) => string | undefined,
): Control {
  const box = h('input', { id: idOf(label), placeholder, spellcheck: false, autocomplete: 'off', className: 'words' });
  const fault = h('p', { className: 'fault', role: 'alert' });
  let shown: string | undefined;
  box.addEventListener('change', () => setText(fault, write(box.value.trim()) ?? ''));
  return {
    element: h('div', {}, h('div', { className: 'row' }, h('label', { htmlFor: box.id }, label), box), fault),
    sync(state: State): void {
      if (read(state) === shown) return;
      shown = box.value = read(state);
      setText(fault, '');
    },
  };
}

/** Puts a button at the end of a control's row. */
export function withButton(
  control: Control,
  label: string,
  props: { title: string; onclick(): void },
  isPressed?: (state: State) => boolean,
): Control {
  const beside = h('button', { type: 'button', id: idOf(label), ...props }, label);
  (control.element.querySelector('.row') ?? control.element).append(beside);
  return {
    element: control.element,
    sync(state: State): void {
      control.sync?.(state);
      if (isPressed) beside.ariaPressed = String(isPressed(state));
    },
  };
}

export const action = (label: string, onclick: () => void): Control => ({
  element: h('button', { type: 'button', id: idOf(label), className: 'quiet', onclick }, label),
});

export const remark = (text: string): Control => ({ element: h('p', { className: 'remark' }, text) });
