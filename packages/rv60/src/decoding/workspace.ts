import { Heap, type HeapPart } from '@x/core/kit';
import type { CodecModule } from '@x/presets/machine';
import { Codebooks, type TableBuilder } from '../syntax/codebooks';
import type { FrameHeader } from '../syntax/packet';
import type { Pictures } from './pictures';
import { deblockWorkArea } from '../plain/deblock';
import { intraWorkArea } from '../plain/intra';
import { inverseWorkArea } from '../plain/inverse-transform';
import type { Geometry } from '../portable/geometry';
import { CELL_ROWS, Field, Planes } from '../portable/layout';
import { codeQp, FrameType } from '../portable/unit';
import { CHROMA_AC_QPS, CHROMA_DC_QPS, FALLBACK_MODES, LEVEL_ORDER, LUMA_TAPS, SHAPES, STEPS } from '../syntax/tables';

/** Room for the objects of a core that runs as WebAssembly. */
const ARENA_BYTES = 1 << 17;
/** Room for all the codebooks, the arena and the small areas. */
const FIXED_BYTES = 2 << 20;

/** How a {@link Workspace} is made. */
export interface WorkspaceOptions {
  geometry: Geometry;
  /** What the caller will allocate. */
  bytes: number;
  buildTable: TableBuilder;
  simd: boolean | undefined;
  /** Shared memory of {@link Workspace.bytes}, instead of its own. */
  part?: HeapPart | undefined;
}

/** The heap for frames of one size, with the areas that src/portable needs in both directions. */
export class Workspace {
  readonly geometry: Geometry;
  readonly heap: Heap;
  /** `Area.Blocks`, two blocks to a word. */
  readonly blocks: Int32Array;
  private readonly fields: Int32Array;
  private readonly codebooks: Codebooks;

  /** The heap that it takes, with the `bytes` that its caller will allocate. */
  static bytes(geometry: Geometry, bytes: number): number {
    return bytes + geometry.blockRowAt(geometry.rows) + 4 * CELL_ROWS * geometry.codedWidth + FIXED_BYTES;
  }

  constructor({ geometry, bytes, buildTable, simd, part }: WorkspaceOptions) {
    this.geometry = geometry;
    this.heap = new Heap(part ?? Workspace.bytes(geometry, bytes), simd);
    this.blocks = this.heap.array(Int32Array, (geometry.codedWidth * geometry.codedHeight) >> 7);
    this.fields = this.heap.array(Int32Array, Field.Count);
    this.codebooks = new Codebooks(this.heap, buildTable);
  }

  /** Opens a core of a module that is bound to this heap. `ownAreas` follow the shared ones. */
  open<Machine, Core>(
    module: CodecModule<Machine, Heap>,
    Core: new (machine: Machine, directory: number, width: number, height: number) => Core,
    ownAreas: number[],
  ): Core {
    const { heap, geometry } = this;
    const put = (table: readonly number[]): number => heap.put(Int32Array.from(table));
    const directory = put([
      // In the order of `Area`.
      this.fields.byteOffset,
      this.blocks.byteOffset,
      heap.alloc(4 * CELL_ROWS * geometry.codedWidth),
      this.codebooks.addresses.byteOffset,
      put(SHAPES.flat()),
      put(STEPS.flatMap((step, qp) => [step, STEPS[CHROMA_DC_QPS[qp]], STEPS[CHROMA_AC_QPS[qp]]])),
      put(LEVEL_ORDER),
      put(FALLBACK_MODES),
      heap.put(Int16Array.from(LUMA_TAPS.flat())),
      heap.put(intraWorkArea()),
      heap.put(inverseWorkArea()),
      heap.put(deblockWorkArea()),
      ...ownAreas,
    ]);
    return module.open(Core, 'open', ARENA_BYTES, directory, geometry.width, geometry.height);
  }

  /** Tells the core which frame it is working on. */
  describeFrame(header: FrameHeader, { current, newest, older }: Pictures): void {
    const { type, qp, qpOffsetMode, codebookBias, hasTwoReferences, isDeblocked, sparesChroma } = header;
    const { fields } = this;
    fields[Field.Type] = type;
    fields[Field.Qp] = qp;
    fields[Field.QpOffsetMode] = qpOffsetMode;
    fields[Field.CodebookBias] = codebookBias;
    fields[Field.HasTwoReferences] = Number(hasTwoReferences);
    fields[Field.Deblocked] = !isDeblocked ? Planes.None : sparesChroma ? Planes.Luma : Planes.All;
    fields[Field.Picture] = current;
    fields[Field.Newest] = newest;
    fields[Field.Older] = older;
  }

  /** Builds the codebooks of every QP that a frame can have. */
  prepareCodebooks({ type, qp, qpOffsetMode }: FrameHeader, bias: number): void {
    for (let each = Math.max(qp - qpOffsetMode, 0); each <= Math.min(qp + qpOffsetMode, 31); each++) {
      this.codebooks.prepare(codeQp(each, bias), type !== FrameType.I);
    }
  }
}
