// The pieces of figures and their geometry, for a client that draws its own.

export { Earth, type Geodetic, latDegOf, lonDegOf, Point, WGS84 } from '../../earth/earth.ts';
export { bearingDeg, Track } from '../../earth/track.ts';
export { AXIS_LABELS } from '../../output/plot/axis-labels.ts';
export { nearDeg } from '../../output/plot/color-by.ts';
export { COLOR_BAR_PX, type ColorScale, colorBar } from '../../output/plot/color-scale.ts';
export { evenlySpaced } from '../../output/plot/contours.ts';
export {
  type IonogramAxes,
  ionogramAxes,
  ionogramPanel,
  type MeasuredPoint,
} from '../../output/plot/ionogram-panel.ts';
export { caption, type LegendEntry, legend } from '../../output/plot/legend.ts';
export {
  axisTitles,
  createPanel,
  type Domain,
  type Panel,
  paddedDomain,
  roundTicks,
  tickMarks,
} from '../../output/plot/panel.ts';
export { projectPath, type SectionPoint, sampleSection } from '../../output/plot/section.ts';
export { terminalMark } from '../../output/plot/section-panel.ts';
export {
  type Attributes,
  type Box,
  clipped,
  element,
  FONT_PX,
  line,
  type Pixel,
  pathData,
  SMALL_FONT_PX,
  text,
} from '../../output/plot/svg.ts';
export { haloOf, type Theme, type ThemeName, themeOf } from '../../output/plot/theme.ts';
