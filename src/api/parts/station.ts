// Places, the sun and what a receiver hears, for a client that shows a station.

export * from '../../earth/azimuthal.ts';
export * from '../../earth/locator.ts';
export * from '../../medium/iri/solar-cycles.ts';
export * from '../../radio/budget.ts';
export * from '../../radio/heard.ts';
