const POWERS_OF_TEN = Int32Array.from({ length: 10 }, (_, exponent) => 10 ** exponent);
const MAX_DECIMALS = 9;
const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;

/** Builds ASCII text in a buffer that it reuses, with no string made for a number. Call `reserve` before writing. */
export class ByteWriter {
  length = 0;
  private bytes: Uint8Array;

  constructor(capacityBytes: number) {
    this.bytes = new Uint8Array(capacityBytes);
  }

  reserve(countBytes: number): void {
    if (this.length + countBytes <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + countBytes));
    larger.set(this.bytes);
    this.bytes = larger;
  }

  /** What has been written, valid until the next write. The writer is then empty. */
  take(): Uint8Array {
    const written = this.bytes.subarray(0, this.length);
    this.length = 0;
    return written;
  }

  text(ascii: string): void {
    const { bytes, length } = this;
    for (let i = 0; i < ascii.length; i++) bytes[length + i] = ascii.charCodeAt(i);
    this.length = length + ascii.length;
  }

  /** A finite number rounded to at most 9 `decimals`, without trailing zeros. */
  rounded(value: number, decimals: number): void {
    const size = Math.abs(value);
    if (size >= 1e9) {
      this.text(String(value));
      return;
    }
    let whole = size | 0;
    let fraction = ((size - whole) * POWERS_OF_TEN[decimals] + 0.5) | 0;
    if (fraction === POWERS_OF_TEN[decimals]) {
      whole++;
      fraction = 0;
    }
    if (value < 0 && (whole > 0 || fraction > 0)) this.bytes[this.length++] = MINUS;
    let wholeDigits = 1;
    while (wholeDigits < 10 && whole >= POWERS_OF_TEN[wholeDigits]) wholeDigits++;
    this.digits(whole, wholeDigits);
    if (fraction === 0) return;
    this.bytes[this.length++] = POINT;
    this.digits(fraction, decimals);
    while (this.bytes[this.length - 1] === ZERO) this.length--;
  }

  /** A finite number that reads back as the same double. */
  exact(value: number): void {
    // Division rounds as a parser does, so this asks whether nine decimals are enough.
    if (Math.abs(value) < 1e6 && Math.round(value * 1e9) / 1e9 === value) this.rounded(value, MAX_DECIMALS);
    else this.text(String(value));
  }

  private digits(value: number, count: number): void {
    const { bytes, length } = this;
    let rest = value;
    for (let at = length + count - 1; at >= length; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.length = length + count;
  }
}
