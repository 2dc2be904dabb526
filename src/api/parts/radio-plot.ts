// The panel of backscatter, for a client that draws its own.

export * from '../../output/plot/backscatter-figure.ts';
