import type { StepKm } from '../../src/base/results.ts';
import { byId, setText } from './dom.ts';

const BACKEND_NAMES: Readonly<Record<string, string>> = { webgpu: 'WebGPU', gpujs: 'gpu.js', cpu: 'CPU' };

export const backendName = (backend: string): string => BACKEND_NAMES[backend] ?? backend;

/** What follows a count of rays. */
export const byStep = (stepKm: StepKm | undefined): string =>
  stepKm === undefined ? '' : stepKm === 'adaptive' ? ' by adaptive steps' : ` by steps of ${stepKm} km`;

export function showBackend({ backend, adapter }: { backend: string; adapter: string }): void {
  const chip = byId('backend');
  chip.dataset.backend = backend;
  chip.title = `${backendName(backend)} on ${adapter}`;
  setText(byId('backend-name'), backendName(backend));
  setText(byId('backend-adapter'), adapter);
}

let status: [text: string, share: number] = ['Starting…', 0];
let hasFault = false;

/** `share` is of the work done; the view is busy until it is 1. */
export function showStatus(text: string, share = 1): void {
  status = [text, share];
  if (!hasFault) display(text, share);
}

/** While the state has a fault, the footer gives no result. */
export function showFault(isThere: boolean): void {
  hasFault = isThere;
  if (hasFault) display('Stopped by an error.', 1);
  else display(...status);
}

function display(text: string, share: number): void {
  const bar = byId<HTMLProgressElement>('progress');
  setText(byId('status'), text);
  byId('status').title = text;
  bar.value = share;
  bar.hidden = share >= 1;
  byId('view').ariaBusy = String(share < 1);
}
