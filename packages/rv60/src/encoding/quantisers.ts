import type { FramePlan } from '@x/analysis';
import { COEFFICIENT_ENERGY, Guide } from '../portable/encoder-layout';
import { STEPS } from '../syntax/tables';

/** Lambda, as squared sample error a bit, over the square of the step. */
const LAMBDA_SCALE = 0.09;
/** Lambda for SATD over the root of that for squared error. */
const SATD_SCALE = 1.2;
/** The format allows 2, but the longer codes cost more than the closer fit gains. */
const MAX_QP_OFFSET = 1;
/** Beyond QP 31 only lambda can grow. This bound keeps its products within 32 bits. */
const MAX_STEP = 8.5;

/** log2 of a QP's step after an orthonormal transform, which is how @x/analysis counts. */
export function stepOf(qp: number): number {
  return Math.log2(STEPS[qp] / 24.2);
}

/** The QP whose step is nearest. */
function qpOf(step: number): number {
  let qp = 0;
  while (qp < 31 && stepOf(qp) + stepOf(qp + 1) < 2 * step) qp++;
  return qp;
}

/** The mean of the block offsets in each superblock. */
function superblockOffsets({ columns, rows, blockOffsets }: FramePlan): number[] {
  const across = (columns + 3) >> 2;
  const sums = Array.from({ length: across * ((rows + 3) >> 2) }, () => ({ total: 0, count: 0 }));
  blockOffsets.forEach((offset, i) => {
    const sum = sums[(Math.floor(i / columns) >> 2) * across + ((i % columns) >> 2)];
    sum.total += offset;
    sum.count++;
  });
  return sums.map(({ total, count }) => total / count);
}

/** Follows the plan's steps with the frame's QP and each superblock's offset. */
export function chooseQps(plan: FramePlan, step: number): { qp: number; qpOffsetMode: number; qpOffsets: Int32Array } {
  const qp = qpOf(step);
  const qpOffsets = Int32Array.from(superblockOffsets(plan), (offset) =>
    Math.max(-MAX_QP_OFFSET, Math.min(qpOf(step + offset) - qp, MAX_QP_OFFSET)),
  );
  return { qp, qpOffsetMode: qpOffsets.reduce((most, offset) => Math.max(most, Math.abs(offset)), 0), qpOffsets };
}

/** Fills in each block's lambdas, which follow the plan's steps all the way. */
export function setLambdas(guides: Int32Array, plan: FramePlan, step: number): void {
  plan.blockOffsets.forEach((offset, i) => {
    const lambda = LAMBDA_SCALE * 4 ** Math.max(0, Math.min(step + offset, MAX_STEP));
    guides[Guide.Count * i + Guide.Lambda] = Math.round(lambda * COEFFICIENT_ENERGY);
    guides[Guide.Count * i + Guide.SatdLambda] = Math.round(16 * SATD_SCALE * Math.sqrt(lambda));
  });
}
