import { proxy } from 'comlink';
import { max } from 'd3-array';
import type { Echo } from '../../src/base/results.ts';
import { clamp, nearDeg } from '../../src/base/vector.ts';
import { megahertz } from '../section/facts.ts';
import { titleOf } from '../state/describe.ts';
import { fanScenario, linkScenario } from '../state/scenarios.ts';
import type { Source } from '../state/state.ts';
import { grouped } from '../ui/dom.ts';
import { backendName, byStep, showBackend, showStatus } from '../ui/status.ts';
import type { IonogramNews } from '../worker/jobs.ts';
import type { Frame } from '../worker/stage.ts';
import { Job, type Page, type View } from './view.ts';

/** Rays to a receiver further than this from the fan's bearing are not in the picture. */
const IN_PLANE_DEG = 3;
/** Work that has begun shows at least this much of its bar. */
const BEGUN = 0.05;

function raysText({ rays, raysDone, lines, backend, isDraft, stepKm }: Frame): string {
  if (isDraft) return 'A coarse picture, through a slice of the ionosphere; sharpening…';
  const count = `${raysDone < rays ? `${grouped(raysDone)} of ` : ''}${grouped(rays)} rays${byStep(stepKm)}`;
  if (lines === undefined) return count;
  const landings = raysDone > 0 ? `, ${backendName(backend)} the landings of ${count}` : '';
  return `No WebGPU: the CPU draws ${lines} paths${landings}`;
}

interface Link {
  readonly echoes: readonly Echo[];
  readonly mufMHz: number | null | undefined;
}

function linkText({ echoes, mufMHz }: Link, isInPlane: boolean): string {
  const count = ['No ray reaches', '1 ray reaches'][echoes.length] ?? `${echoes.length} rays reach`;
  return `${count} the receiver${echoes.length > 0 && isInPlane ? ' (bold)' : ''}${mufMHz ? ` · MUF ${megahertz(mufMHz)}` : ''}`;
}

/** The section, with the rays that are homed on the receiver once the picture is at rest. */
export class FanView implements View {
  private readonly page: Page;
  private readonly homing: Job;
  private frame: Frame | undefined;
  private link: Link | undefined;
  /** While the rays to the receiver are being sought. */
  private homedShare: number | undefined;
  /** The frame of the latest state, until it is there. */
  private awaited: Promise<void> | undefined;
  private isMounted = false;

  constructor(page: Page) {
    this.page = page;
    this.homing = new Job(page, async (source, isStale) => {
      // The frame comes first: on one device, homing would hold it up.
      await page.section.finish();
      if (isStale() || !source.scenario.rx) return;
      const hear = ({ progress }: IonogramNews): void => {
        if (isStale() || progress === undefined || this.homedShare === undefined) return;
        this.homedShare = progress.fraction;
        this.report();
      };
      try {
        const jobs = await page.workers.jobs();
        const found = await jobs.ionogram(source, proxy(hear));
        if (isStale() || found === undefined) return;
        const mufMHz = max(found.muf, ({ frequencyMHz }) => frequencyMHz) ?? (await jobs.mufMHz(source));
        if (!isStale()) this.link = { echoes: found.echoes, mufMHz };
      } finally {
        if (!isStale()) this.homedShare = undefined;
        this.report();
      }
    });
  }

  mount(parent: HTMLElement): void {
    const { section } = this.page;
    this.isMounted = true;
    parent.append(section.sheet.element);
    section.light([]);
    section.onFrame = (frame) => {
      this.frame = frame;
      this.report();
    };
    this.frame = undefined;
    showStatus('Tracing…', 0);
    void section.redraw();
  }

  update(): Promise<void> {
    const { frequencyMHz, files } = this.page.store.state;
    const scenario = linkScenario(this.page.store.state);
    void this.homing.start({ scenario: { ...scenario, frequencyMHz }, files }, () => {
      this.link = undefined;
      this.homedShare = scenario.rx && 0;
      this.page.section.light([]);
      this.report();
    });
    const drawn = this.page.section.update();
    this.awaited = drawn;
    this.report();
    return drawn.then(() => {
      if (this.awaited === drawn) this.awaited = undefined;
      this.report();
    });
  }

  leave(): void {
    this.isMounted = false;
    this.homing.stop();
    this.page.section.leave();
  }

  async csv(): Promise<Blob> {
    return (await this.page.workers.jobs()).fanCsv(this.source);
  }

  async svg(): Promise<string> {
    await this.homing.finish();
    const { state } = this.page.store;
    const style = { theme: state.theme, title: titleOf(state), homed: this.link?.echoes };
    return (await this.page.workers.jobs()).svg(
      this.source.files,
      { job: 'fan', scenario: this.source.scenario },
      style,
    );
  }

  async snapshot(): Promise<string> {
    await this.homing.finish();
    const svg = await this.page.section.snapshot();
    // A change may have come while the section was drawn.
    return this.homedShare === undefined ? svg : this.snapshot();
  }

  private get source(): Source {
    return { scenario: fanScenario(this.page.store.state), files: this.page.store.state.files };
  }

  private report(): void {
    const { frame, link, homedShare } = this;
    if (frame === undefined || !this.isMounted) return;
    const isInPlane = Math.abs(nearDeg((frame.rx?.bearingDeg ?? 0) - frame.azimuthDeg, 0)) < IN_PLANE_DEG;
    this.page.section.light(link && isInPlane ? link.echoes : []);
    showBackend(frame);
    const homing =
      homedShare === undefined ? link && linkText(link, isInPlane) : 'Seeking the rays that reach the receiver…';
    const drawnShare = frame.isDraft || this.awaited ? BEGUN : frame.raysDone / frame.rays;
    const share = homedShare === undefined || drawnShare < 1 ? drawnShare : clamp(homedShare, BEGUN, 0.99);
    showStatus([raysText(frame), homing].filter(Boolean).join(' · '), share);
  }
}
