// The attributes that say what wrote a file.

import { FORMAT_VERSION, PRODUCT_VERSION } from '../base/version.ts';

export const PRODUCER = {
  source: `rayfan ${PRODUCT_VERSION}`,
  rayfan_version: PRODUCT_VERSION,
  rayfan_format_version: FORMAT_VERSION,
};

/** CF asks for a history. It has no date, so that one scenario always gives the same bytes. */
export const CF_CLAIM = { Conventions: 'CF-1.8', history: `written by ${PRODUCER.source}` };
