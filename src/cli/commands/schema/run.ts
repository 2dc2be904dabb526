import { toJSONSchema } from 'zod';
import { scenarioSchema } from '../../../api/parts/scenario.ts';
import { writeAtomic } from '../../../platform/node/atomic.ts';

export function runSchema(output = '-'): Promise<void> {
  // Draft 7 is the newest that editors support in full.
  const schema = { title: 'rayfan scenario', ...toJSONSchema(scenarioSchema, { target: 'draft-7' }) };
  return writeAtomic(output, `${JSON.stringify(schema, null, 2)}\n`);
}
