import type { RadioWave } from '../../base/results.ts';
import { clamp } from '../../base/vector.ts';
import type { ScannedWave } from './home.ts';
import { MAX_KM_PER_DEG } from './homing/homer.ts';
import { apart, determinant, greatestGain, type Jacobian, norm, type Pair, shifted, solve } from './homing/jacobian.ts';
import { SAMPLE, type Sampler, Samples } from './sampler.ts';
import type { Candidate } from './scan.ts';

const MAX_ROUNDS = 6;
/** A search is given up after this many rounds that do not halve its miss. */
const MAX_SLOW_ROUNDS = 3;
/** Differences move the arrival by about this much, which is a hundred times a kernel's error, within these angles. */
const PROBE_KM = 2;
const PROBE_DEG = [1e-4, 0.3] as const;
/** One more of Newton's steps from this miss leaves less than the kernel's own error. */
const SETTLED_KM = 0.4;
const SETTLED_DEG = 0.03;
/** A step goes no further than this, and a step that fails is cut to the next share. */
const MAX_STEP_DEG = 4;
const RETREAT = 0.35;
/** A search that ends this near has met a fold or the kernel's noise, and the CPU may still find its ray. */
const HOPEFUL_KM = 3;
/** The reach of a settled start, within which another is the same ray. */
const SETTLED_REACH_DEG = 0.02;
/** Where the differences on the two sides give determinants within this share, their mean is good to about 0.02 dB. */
const AGREEING_SHARE = 0.02;
/** A kernel's slope may be half again too steep, so the CPU decides up to this. */
const HOPELESS_KM_PER_DEG = 1.5 * MAX_KM_PER_DEG;
/** An edge runs aslant, so a ray is taken to be at least this share as sensitive to yaw as to pitch. */
const YAW_SHARE = 0.1;

/** Newton's method for one candidate, one round of five rays at a time. */
class Search {
  isOver = false;
  private readonly wave: RadioWave;
  private readonly given: Candidate;
  private best: Candidate;
  private isSettled = false;
  private trialDeg: Pair;
  private probesDeg: Pair = [0, 0];
  private first = 0;
  private slowRounds = 0;

  constructor(wave: RadioWave, given: Candidate) {
    this.wave = wave;
    this.given = given;
    this.best = { ...given, missKm: Infinity };
    this.trialDeg = given.aimDeg;
  }

  /** What the CPU should start from, if anything. */
  get result(): Candidate | undefined {
    const { best, given } = this;
    if (best.missKm < Infinity && greatestGain(best.jacobian) > HOPELESS_KM_PER_DEG) return undefined;
    if (this.isSettled) return best;
    if (best.missKm < HOPEFUL_KM) return { ...best, isCertain: false };
    return given.isCertain && !given.isInPlane ? given : undefined;
  }

  launch(samples: Samples): void {
    const [pitchDeg, yawDeg] = this.trialDeg;
    const { jacobian } = this.best;
    const [perPitch, perYaw] = [norm([jacobian[0], jacobian[2]]), norm([jacobian[1], jacobian[3]])];
    this.probesDeg = [
      clamp(PROBE_KM / perPitch, ...PROBE_DEG),
      clamp(PROBE_KM / Math.max(perYaw, YAW_SHARE * perPitch), ...PROBE_DEG),
    ];
    this.first = samples.add(this.wave, pitchDeg, yawDeg);
    for (const side of [1, -1]) {
      samples.add(this.wave, pitchDeg + side * this.probesDeg[0], yawDeg);
      samples.add(this.wave, pitchDeg, yawDeg + side * this.probesDeg[1]);
    }
  }

  read(samples: Samples): void {
    const value = (ray: number, part: number): number =>
      samples.values[samples.offsetOf(this.first + ray, this.given.arrival) + part];
    const differences = (ray: number, side: number): Jacobian => {
      const slope = (part: number, axis: number): number =>
        (side * (value(ray + axis, part) - value(0, part))) / this.probesDeg[axis];
      return [slope(SAMPLE.along, 0), slope(SAMPLE.along, 1), slope(SAMPLE.across, 0), slope(SAMPLE.across, 1)];
    };
    const [ahead, behind] = [differences(1, 1), differences(3, -1)];
    // Beside an edge, the neighbours on one side may not arrive.
    const [a, b, c, d] = ahead.map((one, i) => (one + behind[i]) / 2 || one || behind[i]);
    const jacobian: Jacobian = [a, b, c, d];
    const offsetKm: Pair = [value(0, SAMPLE.along), value(0, SAMPLE.across)];
    const missKm = norm(offsetKm);
    const newton = solve(jacobian, offsetKm);
    if (!(missKm < this.best.missKm / 2)) this.isOver = ++this.slowRounds === MAX_SLOW_ROUNDS;
    if (!(missKm < this.best.missKm && Number.isFinite(norm(newton)))) {
      this.isOver ||= this.best.missKm === Infinity;
      this.trialDeg = shifted(this.best.aimDeg, shifted(this.trialDeg, this.best.aimDeg, -1), RETREAT);
      return;
    }
    this.best = { ...this.given, aimDeg: this.trialDeg, jacobian, missKm, groupPathKm: value(0, SAMPLE.groupPath) };
    this.trialDeg = shifted(this.trialDeg, newton, -Math.min(MAX_STEP_DEG / norm(newton), 1));
    if (!(missKm < SETTLED_KM && norm(newton) < SETTLED_DEG)) return;
    this.best = {
      ...this.best,
      aimDeg: this.trialDeg,
      missKm: 0,
      isCertain: true,
      isExact: Math.abs(determinant(ahead) / determinant(behind) - 1) < AGREEING_SHARE,
      reachDeg: Math.max(SETTLED_REACH_DEG, apart(this.trialDeg, this.best.aimDeg)),
    };
    this.isOver = this.isSettled = true;
  }
}

/**
 * Homes all the candidates of a scan together, on the scan's own rays. The CPU then starts within metres of each echo,
 * and is spared the candidates that lead nowhere.
 */
export async function homeInBatches(
  scanned: readonly ScannedWave[],
  sampler: Sampler,
  arrivals: number,
): Promise<ScannedWave[]> {
  const searches = scanned.map(({ wave, candidates }) => candidates.map((candidate) => new Search(wave, candidate)));
  let open = searches.flat();
  for (let round = 0; round < MAX_ROUNDS && open.length > 0; round++) {
    const samples = new Samples(arrivals);
    for (const search of open) search.launch(samples);
    await sampler.trace(samples);
    for (const search of open) search.read(samples);
    open = open.filter(({ isOver }) => !isOver);
  }
  return scanned.map(({ wave }, i) => ({
    wave,
    candidates: searches[i].flatMap(({ result }) => result ?? []).sort((a, b) => a.missKm - b.missKm),
  }));
}
