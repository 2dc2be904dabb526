import type { Mode } from './results.ts';

/** What a name such as `2F`, `1F2 high` or `1E X` says of a trace. */
export interface TraceKind {
  readonly hops?: number;
  readonly layer?: 'E' | 'F';
  readonly isHigh: boolean;
  readonly mode?: Mode;
}

const TRACE_NAME = /^(?=.)(?:(\d*)([EF])[s12]?)?[ _]?(low|high)?(?: \w{2,20}){0,3}[ _]?([OX])?$/i;

export function parseTraceName(name: string): TraceKind | undefined {
  const [found, count, layer, ray, mode] = TRACE_NAME.exec(name.trim().toUpperCase()) ?? [];
  if (!found) return undefined;
  return {
    ...(Number(count) > 0 && { hops: Number(count) }),
    ...(layer && { layer: layer as 'E' | 'F' }),
    isHigh: ray === 'HIGH',
    ...(mode && { mode: mode as Mode }),
  };
}
