import { messageOf } from '../../base/errors.ts';
import { PRODUCT_VERSION } from '../../base/version.ts';
import { readStream } from './host.ts';

interface DownloadLimits {
  readonly maxBytes: number;
  /** For the whole transfer, so that a trickle ends too. */
  readonly timeoutS: number;
}

/** The bytes at an address, or undefined if the server has no such file. */
export async function download(url: URL, { maxBytes, timeoutS }: DownloadLimits): Promise<Uint8Array | undefined> {
  const signal = AbortSignal.timeout(1000 * timeoutS);
  try {
    const response = await fetch(url, { signal, headers: { 'user-agent': `rayfan/${PRODUCT_VERSION}` } });
    if (response.status === 200 && response.body) return await readStream(response.body, 'refused', maxBytes);
    await response.body?.cancel();
    if (response.status === 404) return undefined;
    throw new Error(`the server answered ${response.status} ${response.statusText}`);
  } catch (cause) {
    // `fetch` itself says only "fetch failed", and keeps the reason in its cause.
    const reason = messageOf(cause instanceof Error && cause.cause ? cause.cause : cause) || messageOf(cause);
    throw new Error(`cannot fetch ${url}: ${signal.aborted ? `not done after ${timeoutS} s` : reason}`, { cause });
  }
}
