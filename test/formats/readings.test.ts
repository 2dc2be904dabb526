// Synthetic files of ionosondes' readings.
import { gzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { readReadings } from '../../src/formats/readings/read-readings.ts';
import { densityM3, plasmaMHz, saoRecord, utf8 } from './support.ts';

const read = (content) => readReadings(typeof content === 'string' ? utf8(content) : content, 'f', expect.fail);
const WANTED = {
  station: 'XX001',
  latDeg: 50.5,
  lonDeg: 10,
  timeMs: Date.UTC(2020, 0, 1, 12, 15),
  foF2MHz: 6.25,
  hmF2Km: 270,
};
const GIRO_HEAD = '# Location: GEO 50.5N 10.0E, URSI-Code XX001 SYNTHETIC\n#Time CS foF2 QD hmF2 QD\n';
const GIRO = `${GIRO_HEAD}2020-01-01T12:15:00.000Z  80  6.250 //  270.0 //\n`;
const STATION = {
  station: { code: 'XX001', latitude: '50.5', longitude: '10' },
  time: '2020-01-01T12:15:00',
  fof2: 6.25,
  hmf2: 270,
};
const TABLE_HEAD = 'station,lat,lon,time,foF2,hmF2\n';

test.each([
  ["GIRO's table", GIRO],
  ['that table from Windows', `\uFEFF${GIRO.replaceAll('\n', '\r\n')}`],
  ['that table, gzipped', gzipSync(utf8(GIRO))],
  ['a zip archive', zipSync({ 'a.txt': utf8(GIRO) })],
  ['a list of stations', JSON.stringify([STATION])],
  [
    'a list from Python, with a comment',
    `// Saved\n${JSON.stringify([{ ...STATION, mufd: 0 }]).replace('"mufd":0', '"mufd": NaN')}`,
  ],
  ['a list within an object', JSON.stringify({ stations: [STATION] })],
  ['a plain table', `${TABLE_HEAD}XX001,50.5,10,2020-01-01T12:15Z,6.25,270`],
  [
    'a table with other units',
    'Site;Latitude;Longitude;Date;Time;foF2 (kHz);hmF2 [m]\nXX001;50,5;10;2020-01-01;12:15;6250;270000',
  ],
  [
    'SAO-XML',
    `<SAORecordList><SAORecord StartTimeUTC="2020-01-01 -001 12:15:00.000" URSICode="XX001" GeoLatitude="50.5" GeoLongitude="10">
    <CharacteristicList><URSI ID="00" Val="6.25"/><URSI ID="92" Val="270"/></CharacteristicList></SAORecord></SAORecordList>`,
  ],
])('%s', async (_, content) => {
  expect(await read(content)).toMatchObject([WANTED]);
});

test("each SAO record is a reading, with its profile's peak where it names none", async () => {
  const readings = await read(saoRecord(3) + saoRecord(4, 2));
  expect(readings.map(({ timeMs }) => new Date(timeMs).getUTCHours())).toEqual([3, 4]);
  expect(readings[1]).toMatchObject({
    latDeg: -33.3,
    hmF2Km: 300,
    foF2MHz: expect.closeTo(plasmaMHz(2 * densityM3(300)), 2),
  });
});

test.each(['---', '0', '-1', '999.9', 'NaN'])('%s is no value', async (cell) => {
  expect(await read(GIRO.replace('6.250', cell))).toMatchObject([{ foF2MHz: Number.NaN, hmF2Km: 270 }]);
});

test.each([
  [`${GIRO}2020-01-01T12:30:00.000Z  80  six //  270.0 //`, /^f, line 4: "six" is not a number/],
  [`${GIRO}2020-01-01T12:30:00.000Z  80  6.2`, /^f, line 4: 3 cells, where the header has 6/],
  [`${TABLE_HEAD}XX001,50.5,10,2020-01-01T12:15Z,6250,270`, /^f, line 2: 6250 is no foF2MHz.*check its unit/],
  [`${TABLE_HEAD}XX001,150.5,10,2020-01-01T12:15Z,6.25,270`, /^f, line 2.*latitude/],
  ['lat,lon,foF2\n50,10,6.25', /^f: soundings need a time/],
  [
    `[\n${JSON.stringify(STATION)},\n${JSON.stringify({ ...STATION, time: 'noon' })}]`,
    /^f, line 3, station 2: "noon" is not a time/,
  ],
  [JSON.stringify([STATION]).slice(0, -9), /^f, line 1: this JSON is cut short/],
  ['<html><body>Busy</body></html>', /^f: this is HTML/],
])('refuses %j', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});
