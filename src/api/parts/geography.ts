// Coastlines and the night, for a client that draws its own map. They are large, so they stand apart.

export * from '../../output/plot/geography.ts';
