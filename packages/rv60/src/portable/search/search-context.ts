import { vectorY } from '@x/presets/portable/realvideo/vector';
import { Context } from '../context';
import { Geometry } from '../geometry';
import { Area } from '../layout';
import { Neighbourhood } from '../neighbourhood';
import { Reconstructor } from '../reconstruct/reconstructor';
import { Part, Unit } from '../unit';
import { EncoderArea, Guide } from '../encoder-layout';

/**
 * What the encoder's stages share.
 *
 * Trials are predicted straight into the picture, at their own place: it holds nothing of value there until a
 * decision is committed, and a commit makes its samples anew.
 */
export class SearchContext {
  readonly machine: EncoderMachine;
  readonly context: Context;
  readonly geometry: Geometry;
  readonly neighbourhood: Neighbourhood;
  readonly reconstructor: Reconstructor;
  readonly settings: Int32Array;
  readonly shapes: Int32Array;
  /** The address of the frame to encode. */
  readonly source: i32;
  /** Of the superblock at hand. */
  qp: i32 = 0;
  /** How far down the anchors may be read. */
  readableLines: i32 = 0;
  private readonly guides: Int32Array;

  constructor(machine: EncoderMachine, context: Context) {
    this.machine = machine;
    this.context = context;
    this.geometry = context.geometry;
    this.neighbourhood = new Neighbourhood(context);
    this.reconstructor = new Reconstructor(context);
    this.settings = context.words(EncoderArea.Settings);
    this.shapes = context.words(Area.Shapes);
    this.source = context.areas[EncoderArea.Source];
    this.guides = context.words(EncoderArea.Guides);
  }

  /** One word of the guide for the 16x16 block around (x, y). */
  guide(x: i32, y: i32, word: Guide): i32 {
    return this.guides[Guide.Count * ((y >> 4) * (this.geometry.codedWidth >> 4) + (x >> 4)) + word];
  }

  /** The mean `Guide.SatdLambda` of a unit. */
  satdLambda(unit: Unit): i32 {
    const far = unit.size - 1;
    const upper = this.guide(unit.x, unit.y, Guide.SatdLambda) + this.guide(unit.x + far, unit.y, Guide.SatdLambda);
    const lower =
      this.guide(unit.x, unit.y + far, Guide.SatdLambda) + this.guide(unit.x + far, unit.y + far, Guide.SatdLambda);
    return (upper + lower) >> 2;
  }

  /** Whether a part, moved by a vector, stays clear of the lines that are not readable. The filters read three more. */
  isWithinReach(part: Part, motion: i32): boolean {
    return part.y + part.height + (vectorY(motion) >> 2) + 4 <= this.readableLines;
  }

  /** The SATD between the source and the picture, at an offset in both. */
  satd(offset: i32, width: i32, height: i32): i32 {
    const stride = this.geometry.stride;
    return this.machine.satd(this.source + offset, stride, this.context.picture + offset, stride, width, height);
  }

  /** The squared error between the source and the picture, over a square at an offset in both. */
  sse(offset: i32, size: i32): f64 {
    const stride = this.geometry.stride;
    return this.machine.sse(this.source + offset, stride, this.context.picture + offset, stride, size, size);
  }

  /** Predicts all planes of a part into the picture. */
  predictInter(part: Part): void {
    this.reconstructor.predictLuma(this.context.picture + this.geometry.lumaAt(part.x, part.y), part);
    this.reconstructor.predictChroma(this.context.picture + this.geometry.chromaAt(part.x, part.y), part);
  }

  /** Predicts a unit's U and V into the picture. */
  predictIntraChroma(unit: Unit, mode: i32): void {
    const flags = this.geometry.intraFlags(unit.x, unit.y, unit.size);
    const u = this.context.picture + this.geometry.chromaAt(unit.x, unit.y);
    this.reconstructor.predictInPlace(u, unit.size >> 1, mode, flags);
    this.reconstructor.predictInPlace(u + (this.geometry.stride >> 1), unit.size >> 1, mode, flags);
  }
}
