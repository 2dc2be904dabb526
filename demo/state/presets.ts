import type { Scenario } from '../../src/api/parts/scenario.ts';

export interface Preset {
  readonly title: string;
  readonly text: string;
}

const EXAMPLES = import.meta.glob<string>('../../examples/**/*.json', {
  query: '?raw',
  import: 'default',
  eager: true,
});

function standsAlone({ density, field, tx, beacon, tomography }: Scenario): boolean {
  const hasFile = [density]
    .flat()
    .some(
      (spec) =>
        spec.model === 'grid' || (spec.model === 'iri' && [spec.foF2MHz, spec.hmF2Km, spec.r12].includes(undefined)),
    );
  return tx !== undefined && !hasFile && !beacon && !tomography && !(field?.model === 'igrf' && field.coefficients);
}

/** The scenarios in `examples/` that have a title and need no file. */
export const PRESETS: readonly Preset[] = Object.values(EXAMPLES)
  .flatMap((text) => {
    const scenario: Scenario = JSON.parse(text);
    return scenario.title && scenario.density && standsAlone(scenario) ? { title: scenario.title, text } : [];
  })
  .sort((a, b) => a.title.localeCompare(b.title));
