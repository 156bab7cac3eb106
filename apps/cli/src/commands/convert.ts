import type { Frame } from '@x/core';
import type { Job } from '../convert/job';
import { planJob, runJob } from '../convert/run';
import { DEFAULT_FRAME_RATE, hasVariableRate, retimer } from '../convert/timing';
import { Failure } from '../failure';
import { flaggedColorSpace, type ConvertFlags } from '../flags';
import { expectedFrames, type Input } from '../input/input';
import { selectFrames, withInput } from '../input/open';
import { Losses } from '../losses';

function noteOmissions({ tracks, video, omissions, iccProfile }: Input, { target, note }: Job): void {
  for (const track of tracks) {
    if (track !== video)
      note(`the ${track.type === 'other' ? '' : `${track.type} `}track (${track.codec}) is left out`);
  }
  for (const omission of omissions) note(`left out of the input: ${omission}`);
  if (iccProfile && target.title !== 'AVIF' && target.title !== 'PNG') {
    note(`the ICC colour profile is dropped, as ${target.title} output has none; colours may shift`);
  }
  const { numerator = 1, denominator = 1 } = video?.pixelAspect ?? {};
  if (numerator !== denominator && !target.aspect) {
    note(`the pixel aspect ratio of ${numerator}:${denominator} is dropped, as ${target.title} output has none`);
  }
  if (video?.fieldOrder && target.title !== 'Y4M') note('the interlaced input is written as progressive frames');
}

async function* sourceFrames(input: Input, job: Job, losses: Losses): AsyncGenerator<Frame> {
  const { flags, target, source } = job;
  const retime = retimer(source.frameRate ?? DEFAULT_FRAME_RATE, flags.fps !== undefined, () => {
    if (target.timed || target.still || losses.any) return;
    if (target.title === 'AVI')
      job.note('AVI has a constant frame rate, so pictures repeat or shift to keep the timing');
    else job.note(`the frame rate varies, which ${target.title} cannot record; each frame is written once`);
  });
  let first = true;
  const request = { onDamage: losses.add, reuseFrames: true, alone: job.codec !== 'raw' };
  for await (const frame of selectFrames(input, flags, request)) {
    if (first) noteOmissions(input, job);
    first = false;
    const declared = frame.format === 'RGBA' ? {} : flaggedColorSpace(flags);
    yield retime({ ...frame, colorSpace: { ...frame.colorSpace, ...declared } });
  }
}

export async function convert(inputPath: string, outputPath: string, flags: ConvertFlags): Promise<void> {
  const job = await planJob([inputPath], outputPath, flags);
  await withInput(inputPath, flags, async (input) => {
    const { pixelAspect, fieldOrder, frameRate } = input.video ?? {};
    job.source = {
      pixelAspect,
      fieldOrder,
      frameRate: flags.fps ?? frameRate,
      variableRate: job.target.timed && !flags.fps && (await hasVariableRate(input)),
      frameCount: expectedFrames(input, flags),
      iccProfile: input.iccProfile,
    };
    const losses = new Losses();
    const count = await runJob(job, sourceFrames(input, job, losses));
    losses.tell(input.name);
    if (count > 0) return;
    const reason = flags.start && !losses.any ? `there is no frame ${flags.start}` : 'no frame could be read';
    throw new Failure(`${input.name}: ${reason}, so nothing was written`);
  });
}
