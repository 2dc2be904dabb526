import type { RadioWave } from '../../base/results.ts';
import type { ScannedWave } from './home.ts';
import type { Start } from './homing/homer.ts';
import { greatestGain, type Jacobian, type Pair, solve } from './homing/jacobian.ts';
import type { Link } from './homing/link.ts';
import type { Mesh } from './mesh.ts';
import { CELLS, CENTRE, type EdgeRule, LINE_CELLS, NODES, Patch } from './patch.ts';
import { type Sampler, Samples } from './sampler.ts';
import type { Survey } from './survey.ts';

/** A launch near which a ray may reach the receiver. */
export interface Candidate extends Start {
  readonly arrival: number;
  /** The scan shows one ray here and no doubt; otherwise there may be two, or none. */
  readonly isCertain: boolean;
  /** It comes from the launches in the link's plane alone, so its yaw and the slopes by yaw are not known. */
  readonly isInPlane: boolean;
  readonly missKm: number;
  readonly groupPathKm: number;
}

export interface ScanSettings {
  readonly link: Link;
  readonly survey: Survey;
  readonly mesh: Mesh;
  readonly arrivals: number;
  readonly sampler: Sampler;
}

/** Halvings of the mesh. They take a step of 2° down to 0.004°, where a high ray is some 25 dB weaker than a low one. */
const LEVELS = 9;
const FINEST = 2 ** LEVELS;
/** A cell whose image is this small is as fine as single precision can show. */
const RESOLVED_KM = 0.4;
/** Cells refined for one wave at one level. It bounds the work where rays are chaotic. */
const MAX_CELLS = 160;

/** A level gradient of a whole peak per km would throw a lingering ray this far, along and across, up to these bounds. */
const THROW_KM2 = [1e5, 8e4] as const;
const MAX_THROW_KM = [300, 200] as const;
/** A flat patch answers for roots this many steps from its centre, so that one on its border is not lost. */
const ROOT_REACH_STEPS = 1.25;
/** A doubtful candidate's ray may be this many steps away, or this angle. */
const DOUBT_STEPS = 4;
const DOUBT_DEG = 0.2;

/** A wave is scanned over the whole mesh, or along the one line of it that lies in the link's plane. */
export interface WavePlan {
  readonly wave: RadioWave;
  readonly isInPlane: boolean;
}

/** A patch's first node and step, in finest steps, with its nodes' numbers among the samples. */
interface Site {
  readonly pitch: number;
  readonly yaw: number;
  readonly nodes: readonly number[];
  readonly arrival: number;
}

interface Suspect {
  readonly site: Site;
  readonly cell: number;
  readonly gap: number;
}

/** The scan of one wave: a mesh of launches, halved again and again wherever the receiver may be hidden. */
class WaveScan {
  readonly candidates: Candidate[] = [];
  private readonly wave: RadioWave;
  private readonly isInPlane: boolean;
  private readonly settings: ScanSettings;
  private readonly samples: Samples;
  private readonly patch: Patch;
  private readonly added = new Map<number, number>();
  private readonly first: number;
  private sites: Site[] = [];
  private ahead: Site[] = [];
  private suspects: Suspect[] = [];

  constructor({ wave, isInPlane }: WavePlan, settings: ScanSettings, samples: Samples, patch: Patch) {
    this.wave = wave;
    this.isInPlane = isInPlane;
    this.settings = settings;
    this.samples = samples;
    this.patch = patch;
    this.first = samples.waves.length;
    const [pitch, yaw] = settings.mesh;
    // Yaw runs fastest, so that the rays of a workgroup are alike and finish together.
    for (let i = 0; i <= 2 * pitch.patches; i++) {
      if (isInPlane) samples.add(wave, pitch.fromDeg + i * pitch.stepDeg, 0);
      for (let j = 0; j <= 2 * yaw.patches && !isInPlane; j++)
        samples.add(wave, pitch.fromDeg + i * pitch.stepDeg, yaw.fromDeg + j * yaw.stepDeg);
    }
  }

  /** The launches that the next `advance` reads, after the first. */
  get nextNodes(): number[] {
    return this.sites.flatMap((site) => site.nodes);
  }

  /** Reads the patches just traced, and adds the launches of the next level. */
  advance(level: number): void {
    const { link, survey, mesh } = this.settings;
    const rule: EdgeRule = {
      rangeKm: link.rangeKm,
      level,
      levelsLeft: LEVELS - level,
      stepDeg: [mesh[0].stepDeg / 2 ** level, mesh[1].stepDeg / 2 ** level],
      throwKm: [
        Math.min(survey.along.perKm * THROW_KM2[0], MAX_THROW_KM[0]),
        Math.min(survey.across.perKm * THROW_KM2[1], MAX_THROW_KM[1]),
      ],
    };
    this.suspects = [];
    if (level === 0) this.examineMesh(rule);
    for (const site of this.sites) this.examine(site, rule);
    const kept = this.suspects.sort((a, b) => a.gap - b.gap).slice(0, MAX_CELLS);
    this.sites = kept.map((suspect) => this.split(suspect, FINEST >> level));
    this.ahead = this.sites;
  }

  /** Adds the launches of a later level, for every cell that could be split by then. */
  lookAhead(level: number): void {
    const cells = this.isInPlane ? LINE_CELLS : CELLS;
    this.ahead = this.ahead.flatMap((site) => cells.map((cell) => this.split({ site, cell }, FINEST >> level)));
  }

  private examineMesh(rule: EdgeRule): void {
    const { mesh, arrivals } = this.settings;
    // In the plane, a patch's three columns are the same launches.
    const [row, column, yawPatches] = this.isInPlane ? [1, 0, 1] : [2 * mesh[1].patches + 1, 1, mesh[1].patches];
    for (let i = 0; i < 2 * mesh[0].patches; i += 2) {
      for (let j = 0; j < 2 * yawPatches; j += 2) {
        const at = this.first + i * row + j;
        const nodes = NODES.map((node) => at + (node % 3) * row + Math.floor(node / 3) * column);
        for (let arrival = 0; arrival < arrivals; arrival++)
          this.examine({ pitch: i * FINEST, yaw: j * FINEST, nodes, arrival }, rule);
      }
    }
  }

  private examine(site: Site, rule: EdgeRule): void {
    const { patch } = this;
    patch.read(this.samples, site.nodes, site.arrival, this.isInPlane);
    if (patch.arrived === 0) return;
    const { isWhole } = patch;
    let flatness: 'unknown' | 'bent' = 'unknown';
    for (const cell of this.isInPlane ? LINE_CELLS : CELLS) {
      let gap = isWhole
        ? Math.max(patch.gapAlong(cell, 0, 1), patch.gapAlong(cell, 1, 0))
        : patch.gapAtEdge(cell, rule);
      if (gap > 1) continue;
      if (isWhole && flatness === 'unknown' && this.settleIfFlat(site, rule)) return;
      flatness = 'bent';
      const slope = patch.cellSlope(cell);
      // The image of a cell on a fold is a thin strip, which these two directions show to be clear of the receiver.
      if (isWhole)
        gap = Math.max(gap, patch.gapAlong(cell, -slope[2], slope[0]), patch.gapAlong(cell, -slope[3], slope[1]));
      if (gap > 1) continue;
      if (rule.levelsLeft > 0 && !(isWhole && greatestGain(slope) < RESOLVED_KM))
        this.suspects.push({ site, cell, gap });
      else if (!patch.isEdge(cell)) this.proposeCorner(site, cell, slope, rule);
    }
  }

  private settleIfFlat(site: Site, rule: EdgeRule): boolean {
    const slope = this.patch.slope();
    const root = this.patch.flatRoot(slope);
    if (root === undefined) return false;
    if (Math.abs(root[0]) < ROOT_REACH_STEPS && Math.abs(root[1]) < ROOT_REACH_STEPS)
      this.propose(site, CENTRE, root, slope, rule, true);
    return true;
  }

  private proposeCorner(site: Site, cell: number, slope: Jacobian, rule: EdgeRule): void {
    const node = this.patch.nearestCorner(cell);
    const step = solve(slope, [-this.patch.along[node], -this.patch.across[node]]);
    this.propose(site, node, Math.abs(step[0]) < 1 && Math.abs(step[1]) < 1 ? step : [0, 0], slope, rule, false);
  }

  private propose(
    site: Site,
    node: number,
    steps: Pair,
    slope: Jacobian,
    { stepDeg }: EdgeRule,
    isCertain: boolean,
  ): void {
    const { patch, samples } = this;
    const index = site.nodes[node];
    const path = patch.groupPathKm;
    this.candidates.push({
      aimDeg: [
        samples.pitchDeg[index] + steps[0] * stepDeg[0],
        this.isInPlane ? 0 : samples.yawDeg[index] + steps[1] * stepDeg[1],
      ],
      jacobian: [slope[0] / stepDeg[0], slope[1] / stepDeg[1], slope[2] / stepDeg[0], slope[3] / stepDeg[1]],
      reachDeg: isCertain ? Math.max(...stepDeg) : Math.max(DOUBT_STEPS * stepDeg[0], DOUBT_DEG),
      arrival: site.arrival,
      isCertain,
      isInPlane: this.isInPlane,
      missKm: isCertain ? 0 : Math.hypot(patch.along[node], patch.across[node]),
      groupPathKm: path[node] + (isCertain ? (steps[0] * (path[5] - path[3]) + steps[1] * (path[7] - path[1])) / 2 : 0),
    });
  }

  /** Makes a patch of a cell, with five new nodes unless a neighbour has made them. */
  private split({ site, cell }: Omit<Suspect, 'gap'>, step: number): Site {
    const [pitchAxis, yawAxis] = this.settings.mesh;
    const pitch = site.pitch + (cell % 3) * step;
    const yaw = site.yaw + Math.floor(cell / 3) * step;
    const nodes = NODES.map((node) => {
      const i = node % 3;
      const j = this.isInPlane ? 0 : Math.floor(node / 3);
      if (i !== 1 && j !== 1) return site.nodes[cell + i / 2 + (3 * j) / 2];
      const [atPitch, atYaw] = [pitch + (i * step) / 2, yaw + (j * step) / 2];
      const key = atPitch * 2 ** 20 + atYaw;
      const index =
        this.added.get(key) ??
        this.samples.add(
          this.wave,
          pitchAxis.fromDeg + (atPitch / FINEST) * pitchAxis.stepDeg,
          this.isInPlane ? 0 : yawAxis.fromDeg + (atYaw / FINEST) * yawAxis.stepDeg,
        );
      this.added.set(key, index);
      return index;
    });
    return { pitch, yaw, nodes, arrival: site.arrival };
  }
}

/**
 * Each wave's candidates, the certain ones first. All the waves' rays of one level go in one batch, and where they are
 * few so do those of the next levels, which saves a wait and changes no candidate.
 */
export async function scanWaves(plans: readonly WavePlan[], settings: ScanSettings): Promise<ScannedWave[]> {
  const samples = new Samples(settings.arrivals);
  const patch = new Patch();
  const scans = plans.map((plan) => new WaveScan(plan, settings, samples, patch));
  for (let level = 0; level <= LEVELS; level++) {
    await settings.sampler.trace(samples, level > 0 ? () => scans.flatMap((scan) => scan.nextNodes) : undefined);
    let before = samples.waves.length;
    for (const scan of scans) scan.advance(level);
    for (let later = level + 1; later < LEVELS; later++) {
      const fresh = samples.waves.length - before;
      if (fresh === 0 || fresh > settings.sampler.fewRays) break;
      before += fresh;
      for (const scan of scans) scan.lookAhead(later);
    }
  }
  return scans.map(({ candidates }, i) => ({
    wave: plans[i].wave,
    candidates: candidates.sort((a, b) => a.missKm - b.missKm),
  }));
}
