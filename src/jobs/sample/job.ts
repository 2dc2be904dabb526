import { defineJob } from '../job.ts';

export const sample = defineJob({
  name: 'sample',
  takesSeries: true,
  run: async () => (await import('./sample.ts')).runSample,
  tables: () => import('./tables.ts'),
  figure: () => import('./figure.ts'),
});
