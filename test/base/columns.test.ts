import { expect, test } from 'vitest';
import { COLUMNS } from '../../src/base/columns.ts';

/** A number's name ends in its unit. The first ending that fits counts. */
const UNITS_OF_ENDINGS = {
  PerDeg: 'km degree-1',
  latDeg: 'degrees_north',
  LatDeg: 'degrees_north',
  lonDeg: 'degrees_east',
  LonDeg: 'degrees_east',
  Deg: 'degree',
  Rad: 'rad',
  MHz: 'MHz',
  Hz: 'Hz',
  TecU: '1e16 m-2',
  Km: 'km',
  Db: 'dB',
  DbW: 'dBW',
  DbuVm: 'dB(uV/m)',
  M3: 'm-3',
  W: 'W',
  NT: 'nT',
  M: 'm',
  S: 's',
  Ms: 'ms',
  time: 'milliseconds since 1970-01-01 00:00:00',
};

test('each column has the unit that its key ends in, or none', () => {
  for (const [key, { unit }] of Object.entries(COLUMNS)) {
    const ending = Object.keys(UNITS_OF_ENDINGS).find((each) => key.endsWith(each));
    expect([key, unit?.cf]).toEqual([key, UNITS_OF_ENDINGS[ending]]);
  }
});
