import explosionBackground from '../../../examples/explosion/background.json';
import explosionChain from '../../../examples/explosion/chain.json';
import explosionDisturbed from '../../../examples/explosion/disturbed.json';
import explosionFan from '../../../examples/explosion/fan.json';
import rocketBackground from '../../../examples/rocket/background.json';
import rocketChain from '../../../examples/rocket/chain.json';
import rocketDisturbed from '../../../examples/rocket/disturbed.json';
import type { SectionOptions } from '../../output/plot/section-panel.ts';
import type { Scenario } from '../../scenario/schema.ts';
import { validateScenario } from '../../scenario/validate.ts';

/** One of the paper's events. */
export interface PaperEvent {
  readonly title: string;
  /** The synthetic medium, with its ionogram and its beacon pass. */
  readonly disturbed: Scenario;
  /** The same ionogram in IRI. */
  readonly background: Scenario;
  /** The first guess and the grid of the reconstruction. */
  readonly chain: Scenario;
  /** Rays to trace in each medium. */
  readonly fan?: Scenario;
  readonly ionogramSection: SectionOptions & { readonly bearingDeg?: number };
}

export const EVENTS: Readonly<Record<'rocket' | 'explosion', PaperEvent>> = {
  rocket: {
    title: 'Rocket launch, 18 December 1991, 04:06 UT',
    disturbed: validateScenario(rocketDisturbed),
    background: validateScenario(rocketBackground),
    chain: validateScenario(rocketChain),
    ionogramSection: {},
  },
  explosion: {
    title: 'Explosion, 8 April 1990, 04:25 UT',
    disturbed: validateScenario(explosionDisturbed),
    background: validateScenario(explosionBackground),
    chain: validateScenario(explosionChain),
    fan: validateScenario(explosionFan),
    ionogramSection: { bearingDeg: explosionFan.azimuthDeg, rangeKm: [-420, 310] },
  },
};
