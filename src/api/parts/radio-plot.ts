// The pieces of figures over time and of backscatter, for a client that draws its own.

export * from '../../output/plot/backscatter-figure.ts';
export * from '../../output/plot/time-axis.ts';
