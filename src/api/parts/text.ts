// Results as tables, CSV and JSON, for clients.

export { rowsOf } from '../../jobs/fan/columns.ts';
export { FAN_CSV_HEADER, FanText } from '../../output/text/fan-text.ts';
export { FORMATS, type Format, type Write } from '../../output/text/output.ts';
export {
  csvLines,
  ECHO_KEYS,
  type EchoRecord,
  echoRecords,
  jsonMembers,
  writeIonogram,
  writeJson,
  writeSample,
} from '../../output/text/result-text.ts';
export { LEFT_GRID_NOTE, RAY_COLUMNS, tableBody, tableHead } from '../../output/text/table.ts';
