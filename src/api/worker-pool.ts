import { messageOf } from '../base/errors.ts';
import type { Warn } from '../base/host.ts';
import { nextTurn, type Pacer } from '../base/pacer.ts';
import type { Medium } from '../medium/medium.ts';
import type { PortableMedium } from '../medium/portable.ts';
import type { CpuTask, OnCpu } from '../ray/cpu-task.ts';

/** The medium and the settings come only when they differ from those that the worker has. */
export interface WorkerRequest {
  readonly id: number;
  readonly task: string;
  readonly inputs: readonly unknown[];
  readonly medium?: PortableMedium;
  readonly settings?: unknown;
}

export interface WorkerReply {
  readonly id: number;
  readonly outputs: readonly unknown[];
}

/** A thread that runs `workerService`. It must not keep a process alive. */
export interface Thread {
  post(request: WorkerRequest): void;
  end(): void;
}

export type StartThread = (
  onReply: (reply: WorkerReply) => void,
  onFailure: (cause: unknown) => void,
) => Promise<Thread>;

/**
 * A worker takes about half a second of a core to start and to compile its code, and the calling thread's own compiler
 * needs a core too. So the pool grows to its full size only as the work nears this.
 */
const WORK_FOR_ALL_MS = 1600;
/** A worker's inputs take about this long. It has two such requests, so that it does not wait for the calling thread. */
const REQUEST_MS = 12;
const REQUESTS_IN_FLIGHT = 2;
/** The first inputs run in code that is not yet compiled, so work ahead counts for at most this many times that done. */
const MOST_FORESIGHT = 4;
/** The calling thread looks for replies this often. */
const TURN_MS = 3;
/** With nothing left to hand out, it gives a worker this share of an input's usual time before it does that input again. */
const PATIENCE_SHARE = 0.5;
/** Long enough for the compiler to find the hot code, which it then compiles on another thread. */
const REHEARSAL_MS = 50;

interface Worker {
  thread?: Thread;
  medium?: Medium;
  /** For each task, the map whose settings it has. */
  readonly prepared: Map<string, object>;
  readonly pending: Map<number, (outputs: readonly unknown[]) => void>;
}

export interface PoolUse {
  /** The calling thread is one of them. */
  readonly threads: number;
  readonly pacer: Pacer;
  readonly warn: Warn;
}

/**
 * Worker threads for CPU rays. The calling thread works too, and at the end does again whatever a worker has not yet
 * returned. It thus waits only briefly for a worker that is starting, slow or broken.
 */
export class WorkerPool {
  private readonly startThread: StartThread;
  private workers: Worker[] = [];
  private toPortable: ((medium: Medium) => PortableMedium) | undefined;
  private failure: string | undefined;
  private requests = 0;
  private hasRehearsed = false;

  constructor(startThread: StartThread) {
    this.startThread = startThread;
  }

  forRun(use: PoolUse): OnCpu {
    let spentMs = 0;
    return <Settings, Input, Output>(task: CpuTask<Settings, Input, Output>, medium: Medium, settings: Settings) => {
      let run: ((input: Input) => Output) | undefined;
      let [ownMs, ownInputs] = [0, 0];

      const map = async (inputs: readonly Input[], onProgress?: (fraction: number) => void): Promise<Output[]> => {
        const outputs = new Array<Output>(inputs.length);
        const isDone = new Uint8Array(inputs.length);
        let [handedOut, done, last] = [0, 0, inputs.length - 1];
        const keep = (index: number, output: Output): void => {
          if (isDone[index]) return;
          [outputs[index], isDone[index]] = [output, 1];
          done++;
        };
        const feed = (worker: Worker): void => {
          while (worker.thread && worker.pending.size < REQUESTS_IN_FLIGHT && handedOut < inputs.length) {
            const fairShare = (inputs.length - handedOut) / (REQUESTS_IN_FLIGHT * use.threads);
            const first = handedOut;
            handedOut += Math.ceil(Math.min((REQUEST_MS * ownInputs) / ownMs || 1, fairShare));
            const request = { task: task.name, inputs: inputs.slice(first, handedOut) };
            this.send(worker, request, { medium, settings, map }, (answers) => {
              for (const [i, output] of answers.entries()) keep(first + i, output as Output);
            });
          }
        };
        while (done < inputs.length) {
          const workers = this.workers.slice(0, use.threads - 1);
          workers.forEach(feed);
          run ??= task.prepare(medium, settings);
          const startMs = performance.now();
          do {
            while (isDone[last]) last--;
            const index = handedOut < inputs.length ? handedOut++ : last;
            keep(index, run(inputs[index]));
            ownInputs++;
          } while (done < inputs.length && performance.now() - startMs < TURN_MS);
          const turnMs = performance.now() - startMs;
          ownMs += turnMs;
          spentMs += turnMs;
          const aheadMs = Math.min(((inputs.length - done) * ownMs) / ownInputs, MOST_FORESIGHT * spentMs);
          const worthStarting = Math.floor((use.threads * (spentMs + aheadMs)) / WORK_FOR_ALL_MS);
          void this.grow(Math.min(use.threads - 1, inputs.length - 1, worthStarting));
          onProgress?.(done / inputs.length);
          if (workers.length > 0) await nextTurn();
          const untilMs = performance.now() + (PATIENCE_SHARE * ownMs) / ownInputs;
          while (handedOut === inputs.length && done < inputs.length && performance.now() < untilMs) await nextTurn();
          await use.pacer.yieldIfDue();
        }
        if (this.failure && use.threads > 1) use.warn(`a worker thread failed, so this run is slower: ${this.failure}`);
        return outputs;
      };
      const rehearse = async (inputs: readonly Input[], withWorker: boolean): Promise<void> => {
        if (this.hasRehearsed) return;
        this.hasRehearsed = true;
        await this.grow(Math.min(use.threads - 1, Number(withWorker)));
        for (const worker of this.workers)
          this.send(worker, { task: task.name, inputs }, { medium, settings, map }, () => undefined);
        run ??= task.prepare(medium, settings);
        const untilMs = performance.now() + REHEARSAL_MS;
        for (let i = 0; i < inputs.length && performance.now() < untilMs; i++) run(inputs[i]);
      };
      const begin = async (inputs: readonly Input[]): Promise<void> => {
        await this.grow(Math.min(use.threads - 1, 1));
        for (const worker of this.workers.slice(0, Math.min(use.threads - 1, 1)))
          this.send(worker, { task: task.name, inputs }, { medium, settings, map }, () => undefined);
      };
      return Object.assign(map, { rehearse, begin });
    };
  }

  close(): void {
    for (const worker of this.workers) worker.thread?.end();
    this.workers = [];
    this.failure = undefined;
    this.hasRehearsed = false;
  }

  private send(
    worker: Worker,
    work: Pick<WorkerRequest, 'task' | 'inputs'>,
    { medium, settings, map }: { medium: Medium; settings: unknown; map: object },
    onOutputs: (outputs: readonly unknown[]) => void,
  ): void {
    const isNewMedium = worker.medium !== medium;
    if (isNewMedium) worker.prepared.clear();
    const id = ++this.requests;
    worker.thread?.post({
      id,
      ...work,
      ...(isNewMedium && this.toPortable && { medium: this.toPortable(medium) }),
      ...(worker.prepared.get(work.task) !== map && { settings }),
    });
    worker.medium = medium;
    worker.prepared.set(work.task, map);
    worker.pending.set(id, onOutputs);
  }

  private async grow(count: number): Promise<void> {
    const starts: Promise<void>[] = [];
    while (this.workers.length < count && this.failure === undefined) {
      const worker: Worker = { prepared: new Map(), pending: new Map() };
      const onReply = ({ id, outputs }: WorkerReply): void => {
        worker.pending.get(id)?.(outputs);
        worker.pending.delete(id);
      };
      const onFailure = (cause: unknown): void => {
        this.failure = messageOf(cause);
        this.workers = this.workers.filter((other) => other !== worker);
        worker.thread?.end();
      };
      this.workers.push(worker);
      const start = async (): Promise<void> => {
        this.toPortable = (await import('../medium/portable.ts')).toPortable;
        worker.thread = await this.startThread(onReply, onFailure);
        if (!this.workers.includes(worker)) worker.thread.end();
      };
      starts.push(start().catch(onFailure));
    }
    await Promise.all(starts);
  }
}
