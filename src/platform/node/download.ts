import { type Dispatcher, EnvHttpProxyAgent, fetch } from 'undici';
import { messageOf } from '../../base/errors.ts';
import { PRODUCT_VERSION } from '../../base/version.ts';
import { readStream } from './host.ts';

interface DownloadLimits {
  readonly maxBytes: number;
  /** For the whole transfer, so that a trickle ends too. */
  readonly timeoutS: number;
}

/** As for curl, the name in lower case comes first, and `host:port` means http. Empty where there is no proxy. */
function proxyIn(variable: string): string {
  const name = [variable.toLowerCase(), variable].find((each) => process.env[each]);
  if (!name) return '';
  const address = String(process.env[name]).replace(/^(?!\w+:\/\/)/, 'http://');
  // The value may hold a password, so it is not shown.
  if (!URL.canParse(address) || !/^https?:/i.test(address))
    throw new Error(`${name} is not the address of an HTTP proxy, such as http://proxy.example.org:3128`);
  return address;
}

/** Connections that follow `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`. */
function openConnections(): Dispatcher {
  const [httpProxy, httpsProxy] = ['HTTP_PROXY', 'HTTPS_PROXY'].map(proxyIn);
  // Most proxies refuse a tunnel to any port but that of https.
  return new EnvHttpProxyAgent({ httpProxy, httpsProxy, proxyTunnel: false });
}

/** `fetch` itself says only "fetch failed", and keeps the reason in its causes. */
const reasonOf = (fault: unknown): string =>
  (fault instanceof Error && fault.cause !== undefined && reasonOf(fault.cause)) || messageOf(fault);

let connections: Dispatcher | undefined;

/** The bytes at an address, or undefined if the server has no such file. */
export async function download(url: URL, { maxBytes, timeoutS }: DownloadLimits): Promise<Uint8Array | undefined> {
  connections ??= openConnections();
  const headers = { 'user-agent': `rayfan/${PRODUCT_VERSION}` };
  const signal = AbortSignal.timeout(1000 * timeoutS);
  try {
    const response = await fetch(url, { signal, headers, dispatcher: connections });
    if (response.status === 200 && response.body) return await readStream(response.body, 'refused', maxBytes);
    await response.body?.cancel();
    if (response.status === 404) return undefined;
    throw new Error(`the server answered ${response.status} ${response.statusText}`);
  } catch (cause) {
    const reason = signal.aborted ? `not done after ${timeoutS} s` : reasonOf(cause);
    throw new Error(`cannot fetch ${url}: ${reason}`, { cause });
  }
}
