// Reading and checking scenarios, for clients.

export { MAX_SCENARIO_BYTES, parseScenario } from '../../scenario/parse.ts';
export {
  type DensitySpec,
  type GridSpec,
  type Place,
  type Scenario,
  type Series,
  scenarioSchema,
  type WaveSpec,
} from '../../scenario/schema.ts';
export { expandSeries, momentsOf } from '../../scenario/series.ts';
export { parseTimeMs } from '../../scenario/time.ts';
