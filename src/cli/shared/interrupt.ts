const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** How long work may take to notice that it was aborted. */
const GRACE_MS = 2000;

let controller: AbortController | undefined;
let received: NodeJS.Signals | undefined;

/** Aborts on Ctrl-C or a request to terminate. Until the first call, those end the process at once. */
export function interruptSignal(): AbortSignal {
  if (!controller) {
    controller = new AbortController();
    for (const signal of SIGNALS) process.on(signal, interrupt);
  }
  return controller.signal;
}

function interrupt(signal: NodeJS.Signals): void {
  exitIfInterrupted();
  received = signal;
  controller?.abort();
  setTimeout(exitIfInterrupted, GRACE_MS);
}

/** Runs the exit handlers and then dies of the signal itself, which is what stops a shell's loop. */
export function exitIfInterrupted(): void {
  const signal = received;
  if (!signal) return;
  process.removeAllListeners(signal);
  process.once('exit', () => process.kill(process.pid, signal));
  process.exit(1);
}
