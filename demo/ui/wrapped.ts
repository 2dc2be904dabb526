/** That of `page.css`. */
export const FONT = '-apple-system, Segoe UI, Roboto, Lato, system-ui, sans-serif';

let ruler: OffscreenCanvasRenderingContext2D | null | undefined;

/** Lines that are no wider than given, in the page's font. Only a word that is wider by itself is broken. */
export function wrapped(content: string, widthPx: number, fontPx: number): string[] {
  ruler ??= new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true });
  if (ruler) ruler.font = `${fontPx}px ${FONT}`;
  const fits = (line: string): boolean => (ruler?.measureText(line.trimEnd()).width ?? 0) <= widthPx;
  const lines: string[] = [];
  for (const piece of content.split(/(?<=\s)/).flatMap((word) => (fits(word) ? word : [...word]))) {
    if (lines.length > 0 && fits(lines.at(-1) + piece)) lines[lines.length - 1] += piece;
    else lines.push(piece);
  }
  return lines.map((line) => line.trimEnd());
}
