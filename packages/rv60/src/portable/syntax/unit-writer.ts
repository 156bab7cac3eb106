import { vectorX, vectorY } from '@x/presets/portable/realvideo/vector';
import { Field, IntraFlag } from '../layout';
import { FrameType, Kind, Part, partCount, Source } from '../unit';
import { Choice } from '../search/choice';
import { listPosition } from './codes';
import { ResidualWriter } from './residual-writer';
import { SearchContext } from '../search/search-context';
import { Tokens } from './tokens';

/** Commits a choice: sends its syntax (format.md, 4), makes its samples, and enters it in the neighbourhood. */
export class UnitWriter {
  private readonly search: SearchContext;
  private readonly tokens: Tokens;
  private readonly residual: ResidualWriter;
  private readonly part: Part = new Part();

  constructor(search: SearchContext, tokens: Tokens, residual: ResidualWriter) {
    this.search = search;
    this.tokens = tokens;
    this.residual = residual;
  }

  commit(choice: Choice): void {
    if (this.search.context.frame[Field.Type] !== FrameType.I) this.tokens.put(choice.kind, 2);
    if (choice.kind === Kind.Intra) this.writeIntra(choice);
    else this.writeInter(choice);
    const coded = choice.kind === Kind.Skip ? 0 : this.residual.write(choice);
    this.search.neighbourhood.setPatches(choice, this.search.qp, coded);
    this.residual.add(choice);
  }

  private writeIntra(choice: Choice): void {
    const search = this.search;
    const size = choice.shape ? 4 : choice.size;
    if (choice.size === 8) this.tokens.put(choice.shape ? 1 : 0, 1);
    for (let block = 0; block < partCount(choice.shape); block++) {
      const x = choice.x + 4 * (block & 1);
      const y = choice.y + 4 * (block >> 1);
      const mode = choice.modes[block];
      const offset = search.geometry.lumaAt(x, y);
      if (size === 64) this.tokens.put(1 - mode, 1);
      else this.writeMode(choice, block);
      search.neighbourhood.setMode(x, y, size, mode);
      const flags = search.geometry.intraFlags(x, y, size) | IntraFlag.IsLuma;
      search.reconstructor.predictInPlace(search.context.picture + offset, size, mode, flags);
      if (choice.shape) this.residual.addBlock(choice, 0, block, offset, 4);
    }
    search.predictIntraChroma(choice, choice.modes[0]);
  }

  private writeMode(choice: Choice, block: i32): void {
    const listed = this.search.neighbourhood.modes;
    const mode = choice.modes[block];
    this.search.neighbourhood.listModes(choice.x, choice.y, block);
    const position = listPosition(mode, listed);
    if (position >= 0) {
      this.tokens.put(1, 1);
      this.tokens.putUnary(position, 2);
      return;
    }
    let remainder = mode;
    for (let i = 0; i < 3; i++) if (listed[i] < mode) remainder--;
    this.tokens.put(remainder, 6);
  }

  private writeInter(choice: Choice): void {
    const part = this.part;
    const isExplicit = choice.kind === Kind.Explicit;
    if (isExplicit) this.tokens.put(choice.shape, choice.size === 8 ? 2 : 3);
    else this.tokens.putUnary(choice.candidate, 3);
    for (let i = 0; i < partCount(choice.shape); i++) {
      part.place(choice, this.search.shapes[4 * choice.shape + i]);
      part.loadMotion(choice.motions, 4 * i);
      if (isExplicit) this.writeMotion(choice, part);
      this.search.neighbourhood.setMotion(part);
      this.search.predictInter(part);
    }
  }

  private writeMotion(choice: Choice, part: Part): void {
    const frame = this.search.context.frame;
    const source = part.source;
    if (frame[Field.Type] === FrameType.B) {
      if (choice.size > 8 || !choice.shape) this.tokens.put(source === Source.Both ? 0 : 1, 1);
      if (source !== Source.Both) this.tokens.put(source === Source.Backward ? 1 : 0, 1);
    } else if (frame[Field.HasTwoReferences]) this.tokens.put(source === Source.Second ? 1 : 0, 1);
    if (source !== Source.Backward)
      this.writeVector(choice, source === Source.Both ? Source.Forward : source, part.forward);
    if (source >= Source.Backward) this.writeVector(choice, Source.Backward, part.backward);
  }

  private writeVector(choice: Choice, source: Source, motion: i32): void {
    const predicted = this.search.neighbourhood.predictVector(choice, this.part, source);
    this.tokens.putSigned(vectorX(motion) - vectorX(predicted));
    this.tokens.putSigned(vectorY(motion) - vectorY(predicted));
  }
}
