// The pieces of figures and their geometry, for a client that draws its own.

export * from '../../earth/earth.ts';
export * from '../../earth/track.ts';
export * from '../../output/plot/axis-labels.ts';
export * from '../../output/plot/color-by.ts';
export * from '../../output/plot/color-scale.ts';
export * from '../../output/plot/contours.ts';
export * from '../../output/plot/ionogram-panel.ts';
export * from '../../output/plot/legend.ts';
export * from '../../output/plot/palette.ts';
export * from '../../output/plot/panel.ts';
export * from '../../output/plot/scan-map.ts';
export * from '../../output/plot/section.ts';
export * from '../../output/plot/section-panel.ts';
export * from '../../output/plot/svg.ts';
export * from '../../output/plot/theme.ts';
