import { Lookahead, RateControl, type FramePlan } from '@x/analysis';
import { concatBytes } from '@x/bitio';
import { packedSize, type EncodeOptions, type EncoderOptions, type Frame, type Packet } from '@x/core';
import { checkFrame, checkRange, resolveEncoderOptions, type EncoderSettings } from '@x/core/kit';
import { clamp } from '@x/presets/portable/math';
import { MAX_NEIGHBOURS } from '../../portable/search/inter/denoise';
import type { Switches } from '../../portable/switches';
import { chooseLevel } from '../../syntax/levels';
import { configurationRecord, sequenceHeader, type Sequence } from '../../syntax/sequence';
import { planTiles, type Tiling } from '../../syntax/tiles';
import { alikeInBrightness, isScreenContent } from '../content';
import { forLossless, forScreens } from '../presets';
import { acStep } from '../quantiser';
import { AV1_TRAITS, checkLayout } from '../traits';
import type { FrameEncoder } from './frame-encoder';
import { interHeader } from './inter-header';
import type { FrameJob, FrameResult, Reference, Surroundings } from './job';
import { Packetizer, type Placement } from './packetizer';
import { videoSwitches, type VideoSwitches } from './presets';
import { adaptiveQuantisers, fixedQuantisers, type Quantisers } from './quantisers';
import { Slots } from './slots';

/** The most frames from one frame of the lowest layer to the next. */
const GROUP_SIZE = 16;
/** Twice that compresses better, but holds more frames and makes larger bursts. */
const LONG_GROUP_SIZE = 32;
/** How many frames may be in the works before rate control needs the size of the first. */
const RATE_LAG = 6;
/** The same without a bit rate, where only memory matters. */
const MAX_IN_FLIGHT = 16;

/** About how much of the source is in view beyond the group being planned. */
const LOOKAHEAD_BYTES = 50e6;

/** What brings `quality` to the PSNR that it has in the other codecs. */
const qualityBias = (quality: number): number => 0.85 - 0.008 * quality;

/** A job that has been handed out. */
export interface Ticket extends Placement {
  job: FrameJob;
  /** In the hierarchy, where 0 is what the others are predicted from. */
  layer: number;
  /** If present, the job's frame is first to be denoised with these. */
  surroundings: Surroundings | undefined;
  /** Where the result's reference data goes. */
  reference: Reference;
  /** Makes the job for another step. */
  jobAt: (step: number) => FrameJob;
}

/** Turns frames into jobs, and their results into packets. Who runs the jobs, and when, does not change them. */
export class Planner {
  readonly settings: EncoderSettings;
  readonly sequence: Sequence;
  /** The av1C record, with the sequence header. */
  readonly description: Uint8Array;
  private readonly sequenceHeader: Uint8Array;
  private readonly switches: VideoSwitches;
  private readonly tiling: Tiling;
  private readonly rate: RateControl;
  private readonly lookahead: Lookahead;
  private readonly slots = new Slots();
  private readonly packetizer: Packetizer;
  private readonly reconstructed: boolean;
  private readonly waiting: [FramePlan, Frame[][]][] = [];
  /** The last frames that the look-ahead has released, for the denoiser. */
  private readonly recent = new Map<number, Frame>();
  private inFlight = 0;
  /** What the last key frame showed. */
  private isScreen = false;

  constructor(options: EncoderOptions) {
    const settings = (this.settings = resolveEncoderOptions(options, AV1_TRAITS));
    const { width, height, format, bitDepth, colorSpace, lowDelay, qp } = settings;
    checkLayout(settings);
    const { levelBitrate = settings.bitrate } = options;
    if (levelBitrate !== undefined) checkRange('levelBitrate', levelBitrate, settings.bitrate ?? 1, 1e11);
    const switches = (this.switches = videoSwitches(settings.preset, width * height));
    const all = [switches.key, switches.base, switches.middle, switches.leaf];
    this.tiling = planTiles(width, height);
    this.sequence = {
      width,
      height,
      format,
      bitDepth,
      colorSpace,
      still: false,
      level: chooseLevel({ ...settings, bitrate: settings.maxBitrate ?? levelBitrate }, this.tiling),
      filterIntra: all.some(({ decide }) => decide.filterIntra),
      intraEdgeFilter: true,
      cdef: all.some(({ cdefTrials }) => cdefTrials > 0),
      restoration: all.some(({ wienerRounds }) => wienerRounds > 0),
      temporalMvs: switches.temporalMvs,
      warpedMotion: all.some(({ decide }) => decide.motionModes),
    };
    this.sequenceHeader = sequenceHeader(this.sequence);
    this.description = concatBytes([configurationRecord(this.sequence), this.sequenceHeader]);
    const isSteered = (settings.bitrate ?? settings.maxBitrate) !== undefined;
    const lag = lowDelay ? 0 : isSteered ? RATE_LAG : MAX_IN_FLIGHT;
    const bias = qualityBias(settings.quality);
    this.rate = new RateControl({ ...settings, lag, slowStart: true, bias, carriesFrames: true });
    const step = qp === undefined ? this.rate.step : Math.log2(acStep(qp) / 8);
    const depth = clamp(Math.floor(LOOKAHEAD_BYTES / packedSize(settings)), 8, 24);
    this.lookahead = new Lookahead({
      ...settings,
      step,
      groupSize: !isSteered && LONG_GROUP_SIZE * packedSize(settings) <= LOOKAHEAD_BYTES ? LONG_GROUP_SIZE : GROUP_SIZE,
      // In a fade the far frame looks unpredictable, yet a blend of both ends predicts those between them well.
      adaptive: false,
      pyramid: true,
      sparse: switches.sparseLookahead,
      depth,
    });
    this.packetizer = new Packetizer(this.sequenceHeader, options.onReconstruction);
    this.reconstructed = options.onReconstruction !== undefined;
  }

  /** Takes a frame. */
  push(frame: Frame, options?: EncodeOptions): void {
    checkFrame(frame, this.settings);
    this.enqueue(this.lookahead.push(frame, options));
  }

  /** Plans the frames that are left. */
  flush(): void {
    this.enqueue(this.lookahead.flush());
    this.recent.clear();
  }

  /** Whether each frame has to wait for the one before. */
  get isSerial(): boolean {
    return this.settings.lowDelay || this.settings.maxBitrate !== undefined;
  }

  /** How many planned frames have not been handed out. */
  get backlog(): number {
    return this.waiting.length;
  }

  /** The next job in coding order, unless there is none or too many are in the works. */
  next(): Ticket | undefined {
    const next = this.inFlight > this.rate.lag ? undefined : this.waiting.shift();
    if (!next) return undefined;
    const [plan, sides] = next;
    const { frame, index, referenced } = plan;
    const key = plan.type === 'key';
    if (key) this.isScreen = isScreenContent(frame);
    const switches = this.switchesOf(plan);
    const reference: Reference = { orderHint: index, data: undefined };
    const selection = key ? undefined : this.slots.select(index, plan.layer, switches);
    const retained = key ? [] : this.slots.orderHints;
    if (key) this.slots.reset(reference);
    const slot = !key && referenced ? this.slots.store(reference, plan.layer) : undefined;
    const shown = this.packetizer.place(index);
    const jobWith = ({ baseQIndex, deltaQLog2, qIndices, lambdas, importance }: Quantisers): FrameJob => ({
      frame,
      switches,
      qIndices,
      lambdas,
      importance,
      referenced,
      retained,
      header: {
        orderHint: index,
        tiling: this.tiling,
        baseQIndex,
        deltaQLog2,
        txModeSelect: baseQIndex > 0 && switches.decide.txDepth > 0,
        inter: selection && interHeader(selection, switches, baseQIndex, slot, shown),
        screenContent: this.isScreen,
        intraBlockCopy: key && this.isScreen,
      },
      references: selection?.named.map((stored) => stored.reference) ?? [],
      singles: selection?.singles ?? [],
      pairs: selection?.pairs ?? [],
      guides: [plan.past, plan.future].flatMap((guide) =>
        guide ? [{ distance: index - guide.index, vectors: guide.vectors }] : [],
      ),
      reconstructed: this.reconstructed,
    });
    const jobAt = (step: number): FrameJob => jobWith(adaptiveQuantisers(plan, step));
    const { lossless, qp } = this.settings;
    const job = lossless || qp !== undefined ? jobWith(fixedQuantisers(plan, qp ?? 0)) : jobAt(this.rate.next(plan));
    this.inFlight++;
    const surroundings = this.surroundings(plan, sides, job.header.baseQIndex);
    const { timestamp, duration } = frame;
    return { job, jobAt, layer: plan.layer, surroundings, reference, index, key, shown, slot, timestamp, duration };
  }

  /** Takes the result of the oldest job, and returns the packets that are now whole. */
  complete(ticket: Ticket, result: FrameResult): Packet[] {
    this.inFlight--;
    const packets = this.packetizer.add(ticket, result);
    this.rate.update(this.packetizer.sizeOf(ticket, result), packets.length);
    return packets;
  }

  /** Runs all the jobs that are ready, here and in order. Only this codes a frame again to keep to `maxBitrate`. */
  drain(encoder: FrameEncoder): Packet[] {
    const packets = [];
    for (let ticket; (ticket = this.next());) {
      const { job, surroundings } = ticket;
      if (surroundings) job.frame = encoder.denoise(job.frame, surroundings);
      let result = encoder.encode(job);
      for (let step; (step = this.rate.retry(this.packetizer.sizeOf(ticket, result))) !== undefined;) {
        result = encoder.encode({ ...ticket.jobAt(step), frame: job.frame });
      }
      ticket.reference.data = result.reference;
      packets.push(...this.complete(ticket, result));
    }
    return packets;
  }

  private switchesOf({ type, layer, referenced }: FramePlan): Switches {
    const { key, base, middle, leaf } = this.switches;
    if (type === 'key') {
      const switches = this.settings.lossless ? forLossless(key) : key;
      return this.isScreen ? forScreens(switches, this.settings.preset) : switches;
    }
    return !referenced ? leaf : layer > 0 || this.settings.lowDelay ? middle : base;
  }

  private surroundings(plan: FramePlan, sides: Frame[][], baseQIndex: number): Surroundings | undefined {
    if (baseQIndex === 0 || sides.every((side) => side.length === 0)) return undefined;
    return { sides, step: (acStep(baseQIndex) / 8) * (plan.layer ? 0.5 : 1) };
  }

  private enqueue(plans: FramePlan[]): void {
    const { recent } = this;
    const { lowDelay, keyInterval } = this.settings;
    const radius = lowDelay || keyInterval === 1 ? 0 : this.switches.denoiseRadius;
    for (const { index, frame } of plans) recent.set(index, frame);
    for (const plan of plans) {
      const side = (direction: number, count: number): Frame[] => {
        const indices = Array.from({ length: count }, (_, i) => plan.index + direction * (i + 1));
        return alikeInBrightness(
          plan.frame,
          indices.flatMap((index) => recent.get(index) ?? this.lookahead.peek(index) ?? []),
        );
      };
      const reach = plan.layer === 0 ? radius : plan.layer === 1 && plan.referenced ? Math.min(radius, 1) : 0;
      this.waiting.push([
        plan,
        plan.type === 'key' ? [side(1, Math.min(2 * reach, MAX_NEIGHBOURS))] : [side(-1, reach), side(1, reach)],
      ]);
    }
    const newest = Math.max(...recent.keys());
    for (const index of recent.keys()) if (index <= newest - radius) recent.delete(index);
  }
}
