// The signals of a table of links. Those from one transmitter at one moment share their textures and dispatches.

import { groups, range, sort } from 'd3-array';
import { linkOf } from '../../link/links.ts';
import type { Run } from '../../run/run.ts';
import { type RadioIn, warnOfMissingLoss } from '../../scenario/load-radio.ts';
import { stampOf, startMsOf } from '../../scenario/series.ts';
import { firstHopsOf, hear } from './hear.ts';
import { type Tables, tablesOf } from './rows.ts';
import type { ListedLink, SignalSettings } from './settings.ts';

/** So many links are searched together. Neighbours in bearing need the least of the medium baked. */
const LINKS_TOGETHER = 100;

export async function hearLinks(
  run: Run,
  { links = [], settledKm }: SignalSettings,
  radioIn: RadioIn,
): Promise<Tables> {
  const found = new Map<ListedLink, Tables>();
  for (const [elapsedS, ofMoment] of groups(links, (link) => link.elapsedS)) {
    const medium = await run.medium(elapsedS);
    warnOfMissingLoss(ofMoment[0].scenario, medium, run.warn);
    const asked = ofMoment.map((listed) => ({
      listed,
      medium,
      scenario: listed.scenario,
      link: linkOf(medium, listed.scenario),
    }));
    const alike = groups(
      sort(asked, ({ link }) => link.bearingDeg),
      (each) => JSON.stringify([each.link.tx, firstHopsOf(each)]),
    );
    const batches = alike.flatMap(([, all]) =>
      range(0, all.length, LINKS_TOGETHER).map((from) => all.slice(from, from + LINKS_TOGETHER)),
    );
    for (const batch of batches) {
      const done = found.size;
      const routes = await hear(run, batch, { radioIn, settledKm }, (stage, fraction) =>
        run.options.onProgress?.({ stage, fraction: (done + fraction * batch.length) / links.length }),
      );
      for (const [i, { listed, scenario, link }] of batch.entries()) {
        const { signals, usable, echoes } = tablesOf(scenario, medium, elapsedS, routes[i], run.warn);
        const stamp = { line: listed.line, ...(scenario.time !== undefined && { elapsedS }) };
        const ends = {
          txLatDeg: link.tx.latDeg,
          txLonDeg: link.tx.lonDeg,
          rxLatDeg: link.rx.latDeg,
          rxLonDeg: link.rx.lonDeg,
        };
        const described = { ...ends, groundRangeKm: routes[i][0].link.rangeKm, powerW: routes[i][0].radio.powerW };
        found.set(listed, {
          signals: signals.map((row) => ({ ...stamp, ...row, ...described })),
          usable: usable.map((row) => ({ ...stamp, ...row })),
          echoes: echoes.map((row) => ({ ...stamp, ...row, ...stampOf(startMsOf(scenario), elapsedS) })),
        });
      }
    }
  }
  const inOrder = links.flatMap((link) => found.get(link) ?? []);
  return {
    signals: inOrder.flatMap(({ signals }) => signals),
    usable: inOrder.flatMap(({ usable }) => usable),
    echoes: inOrder.flatMap(({ echoes }) => echoes),
  };
}
