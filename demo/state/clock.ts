/** Hours since midnight, as in 09:30. */
export function clockText(hours: number): string {
  const minutes = Math.floor(60 * hours + 1e-6);
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, '0')).join(':');
}

/** From 9, 9:30, 9.30, 9h30 or 0930Z. A 9.5 may be either of two times, so it is none. */
export function hoursOfClock(text: string): number | undefined {
  const [, hours, minutes = 0] = /^([01]?\d|2[0-3])(?:[:.h]?([0-5]\d))?\s*(?:h|z|utc)?$/i.exec(text.trim()) ?? [];
  return hours === undefined ? undefined : Number(hours) + Number(minutes) / 60;
}
