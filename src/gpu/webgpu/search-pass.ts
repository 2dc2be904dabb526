import { max } from 'd3-array';
import newtonCode from '../../../shaders/newton.wgsl?raw';
import patchCode from '../../../shaders/patch.wgsl?raw';
import limitsCode from '../../../shaders/patch-limits.wgsl?raw';
import searchCode from '../../../shaders/search.wgsl?raw';
import { addScaled, length, normalize, type Vec3 } from '../../base/vector.ts';
import type { BakedMedium } from '../bake/bake.ts';
import { aroundFanShader } from '../fan-code.ts';
import { FAN_TOLERANCE_KM } from '../kernel.ts';
import { signedPerMHzOf } from '../launch-table.ts';
import {
  firstRaysOf,
  launchCount,
  limitOf,
  type Root,
  type SearchBatch,
  type SearchPlan,
  type SearchResult,
} from '../search.ts';
import { constantOf, StructLayout } from '../wgsl-layout.ts';
import { BUFFER, type Part, Stages } from './device.ts';
import type { FanPass } from './fan-pass.ts';

const PLAN = new StructLayout(searchCode, 'Plan');
const BATCH = new StructLayout(searchCode, 'Batch');
const CELL = new StructLayout(searchCode, 'Cell');
const NODE = new StructLayout(patchCode, 'Node');
const ROOT = new StructLayout(newtonCode, 'Root');
const STAGE = new StructLayout(searchCode, 'Stage');
const [CLASSES, LEVELS, NEWTON_ROUNDS] = ['CLASSES', 'LEVELS', 'NEWTON_ROUNDS'].map(limitOf);
const [TALLY_WORDS, CROWDED_AT, UNFINISHED_AT, DROPPED_AT] = [
  'TALLY_WORDS',
  'CROWDED_AT',
  'UNFINISHED_AT',
  'DROPPED_AT',
].map((name) => constantOf(searchCode, name));
const WAVE_WORDS = DROPPED_AT + 2 * CLASSES;
const CROSS_RAYS = constantOf(newtonCode, 'CROSS_RAYS');
const NO_MISS_KM = constantOf(newtonCode, 'NO_MISS_KM');

/** A wave whose first launches are unfinished beyond this share, as below the gyrofrequency, is searched on the CPU. */
const UNFINISHED_SHARE = 0.05;
/** A level seldom has over this share of all the rays, and fewer than this share of them give a root. */
const SHARES = { level: 1 / 4, root: 1 / 100 } as const;
/** Roots that a wave alone has room for. Its budget of halves gives fewer. */
const LEAST_ROOTS = 4096;

/** The room for the waves' first launches and for the rays that are expected, and always enough for one wave. */
function roomFor({ waves, expectedRays }: SearchBatch): Record<`${'cell' | 'ray' | 'node' | 'root'}Room`, number> {
  const firstRays = firstRaysOf(waves);
  const mostRays = 3 * (max(waves, ({ plan }) => plan.mostHalves) ?? 1);
  const nodeRoom = firstRays + Math.max(LEVELS * mostRays, 2 * expectedRays);
  const rootRoom = Math.max(LEAST_ROOTS, Math.ceil(SHARES.root * nodeRoom));
  const rayRoom = Math.max(firstRays, Math.ceil(SHARES.level * nodeRoom), CROSS_RAYS * rootRoom, mostRays);
  return { nodeRoom, rootRoom, rayRoom, cellRoom: Math.ceil(rayRoom / 3) };
}

function packPlan({ origin }: BakedMedium, plan: SearchPlan): Float32Array {
  const { link, mesh, moment, reachKm, mostHalves, straying } = plan;
  const [[forward, left, up], [receiver, onward, leftward]] = [link.launchAxes, link.targetAxes].map((axes) =>
    [0, 3, 6].map((at): Vec3 => [axes[at], axes[at + 1], axes[at + 2]]),
  );
  return PLAN.pack({
    forward,
    left,
    up,
    onward,
    leftward,
    zenith: normalize(receiver),
    receiver: addScaled(receiver, origin.outward, -origin.radiusKm),
    receiverRadiusKm: length(receiver),
    freeFlux: link.freeFlux,
    mastKm: link.mastKm,
    isPolar: Number(link.isPolar),
    isAirborne: Number(link.isAirborne),
    moment,
    reachKm,
    mostHalves,
    straying,
    fromDeg: mesh.map(({ fromDeg }) => fromDeg),
    stepDeg: mesh.map(({ stepDeg }) => stepDeg),
    pitchPatches: mesh[0].patches,
    yawPatches: mesh[1].patches,
    // Each wave has its own.
    signedPerMHz: 0,
    firstRay: 0,
    firstCell: 0,
  });
}

/** The waves' plans, and the tallies before the first level. */
function packWaves(baked: BakedMedium, { waves }: SearchBatch): Record<'plans' | 'tallies', Float32Array<ArrayBuffer>> {
  const [plans, tallies] = [PLAN.words, WAVE_WORDS].map(
    (words) => new Float32Array(TALLY_WORDS + words * Math.max(waves.length, 1)),
  );
  const [planWords, counts] = [plans, tallies].map(({ buffer }) => new Uint32Array(buffer));
  const at = PLAN.offsetsOf('signedPerMHz', 'firstRay', 'firstCell');
  let packed: Float32Array = plans;
  for (const [i, { wave, plan }] of waves.entries()) {
    if (plan !== waves[i - 1]?.plan) packed = packPlan(baked, plan);
    plans.set(packed, i * PLAN.words);
    plans[i * PLAN.words + at.signedPerMHz] = signedPerMHzOf(wave);
    // The tallies start with the counts of rays and of cells.
    [planWords[i * PLAN.words + at.firstRay], planWords[i * PLAN.words + at.firstCell]] = counts;
    counts[0] += launchCount(plan.mesh);
    counts[1] += plan.mesh[0].patches * plan.mesh[1].patches;
  }
  return { plans, tallies };
}

/** The passes of `shaders/search.wgsl`, around the fan's. */
export class SearchPass {
  private readonly fan: FanPass;
  private readonly stages: Stages;

  constructor(device: GPUDevice, fan: FanPass) {
    this.fan = fan;
    const code = aroundFanShader(limitsCode, patchCode, newtonCode, searchCode);
    this.stages = new Stages(device, 'search', code, constantOf(searchCode, 'SEARCH_WORKGROUP'));
  }

  /** Gives the parts to read back. */
  encode(pass: GPUComputePassEncoder, baked: BakedMedium, batch: SearchBatch): Part[] {
    const { fan, stages } = this;
    const { buffers } = fan;
    const { waves, arrivals } = batch;
    const room = roomFor(batch);
    const { cellRoom, rayRoom, nodeRoom, rootRoom } = room;
    const trace = fan.listed(pass, baked, batch, rayRoom, 'splitting');
    const traceFinely = fan.listed(pass, baked, { ...batch, toleranceKm: FAN_TOLERANCE_KM }, rayRoom, 'homing');
    const { scene, launches, ends, picks } = trace.buffers;
    const packed = packWaves(baked, batch);
    const common = buffers.filled('search batch', BATCH.pack({ ...room, waves: waves.length, arrivals, patchSide: 3 }));
    const plans = buffers.filled('search plans', packed.plans, BUFFER.storage);
    const nodes = buffers.get('search nodes', NODE.words * nodeRoom * arrivals);
    const cells = buffers.get('search cells', CELL.words * 2 * cellRoom);
    const cellRays = buffers.get("search cells' rays", 9 * 2 * cellRoom);
    const tallies = buffers.filled('search tallies', packed.tallies, BUFFER.storage | BUFFER.copySource);
    const roots = buffers.get('search roots', ROOT.words * rootRoom);
    const stage = buffers.filled('search stage', new Float32Array(STAGE.words), BUFFER.storage | BUFFER.indirect);
    const { rayGroups, cellGroups } = STAGE.offsetsOf('rayGroups', 'cellGroups');

    const planned = { 13: common, 17: tallies, 21: plans };
    const launching = { 4: launches, 7: picks, 13: common, 21: plans };
    const queues = { 15: cells, 16: cellRays };
    const reading = { 0: scene, 5: ends, 19: stage };
    const turn = stages.bound(pass, 'turn', { 7: picks, 13: common, 17: tallies, 20: stage });
    const keep = stages.bound(pass, 'keep', { ...planned, ...reading, 4: launches, 14: nodes });
    const judge = stages.bound(pass, 'judge', { ...planned, ...queues, 14: nodes, 18: roots, 19: stage });
    const split = stages.bound(pass, 'split', { ...planned, ...launching, ...queues, 19: stage });
    const seed = stages.bound(pass, 'seed', { ...launching, ...queues });
    seed(max(waves, ({ plan }) => launchCount(plan.mesh)) ?? 0, waves.length);
    for (let level = 0; level <= LEVELS; level++) {
      turn(waves.length * CLASSES);
      trace.run();
      keep([stage, rayGroups]);
      judge([stage, cellGroups]);
      if (level < LEVELS) split([stage, cellGroups]);
    }
    if (batch.takesNewtonSteps) {
      const aim = stages.bound(pass, 'aim', { ...planned, ...launching, ...reading, 18: roots });
      for (let round = 0; round < NEWTON_ROUNDS; round++) {
        aim(rootRoom);
        turn(1);
        traceFinely.run();
      }
      aim(rootRoom);
    }
    return [
      [tallies, packed.tallies.length],
      [roots, ROOT.words * rootRoom],
    ];
  }
}

/** The outcomes in the bytes that were read back. */
export function searchedIn(bytes: ArrayBuffer, batch: SearchBatch): SearchResult {
  const [words, floats] = [new Uint32Array(bytes), new Float32Array(bytes)];
  const [, , rootCount, rays] = words;
  const at = ROOT.offsetsOf(
    ...(['aimDeg', 'byPitch', 'byYaw', 'pathSlopes', 'groupPathKm', 'reachDeg', 'missKm'] as const),
    ...(['wave', 'arrival', 'isCertain', 'disagreement'] as const),
  );
  const roots = batch.waves.map((): Root[] => []);
  const { rootRoom } = roomFor(batch);
  for (let i = 0; i < Math.min(rootCount, rootRoom); i++) {
    const first = TALLY_WORDS + WAVE_WORDS * batch.waves.length + ROOT.words * i;
    const pair = (member: number): [number, number] => [floats[first + member], floats[first + member + 1]];
    const [byPitch, byYaw, missKm] = [pair(at.byPitch), pair(at.byYaw), floats[first + at.missKm]];
    roots[words[first + at.wave]].push({
      arrival: words[first + at.arrival],
      aimDeg: pair(at.aimDeg),
      jacobian: [byPitch[0], byYaw[0], byPitch[1], byYaw[1], ...pair(at.pathSlopes)],
      groupPathKm: floats[first + at.groupPathKm],
      reachDeg: floats[first + at.reachDeg],
      isCertain: words[first + at.isCertain] > 0,
      missKm: missKm < NO_MISS_KM ? missKm : Infinity,
      disagreement: floats[first + at.disagreement],
    });
  }
  const outcomes = batch.waves.map(({ wave, plan }, i) => {
    const tallies = words.slice(TALLY_WORDS + WAVE_WORDS * i, TALLY_WORDS + WAVE_WORDS * (i + 1));
    if (tallies[CROWDED_AT] > 0) return 'crowded';
    if (tallies[UNFINISHED_AT] > UNFINISHED_SHARE * launchCount(plan.mesh)) return 'unfinished';
    return { wave, roots: roots[i], dropped: tallies.slice(DROPPED_AT, DROPPED_AT + CLASSES) };
  });
  return { outcomes, rays };
}
