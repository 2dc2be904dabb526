/** A Maidenhead locator: a field, a square, and then perhaps a subsquare and finer ones, in turn of letters and digits. */
export const LOCATOR = /^[A-Ra-r]{2}\d\d(?:[A-Xa-x]{2}(?:\d\d(?:[A-Xa-x]{2})?)?)?$/;

/** The middle of its smallest square. */
export function placeOfLocator(locator: string): { latDeg: number; lonDeg: number } {
  const degreesOf = (axis: 0 | 1, spanDeg: number): number => {
    let [fromDeg, sizeDeg] = [-spanDeg / 2, spanDeg];
    for (let at = axis; at < locator.length; at += 2) {
      const isDigit = at % 4 >= 2;
      sizeDeg /= isDigit ? 10 : at < 2 ? 18 : 24;
      fromDeg += sizeDeg * (Number.parseInt(locator[at], 36) - (isDigit ? 0 : 10));
    }
    return fromDeg + sizeDeg / 2;
  };
  return { latDeg: degreesOf(1, 180), lonDeg: degreesOf(0, 360) };
}
