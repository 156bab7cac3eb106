// What a Video element says of how its pictures are to be shown.
import type { ColorSpace, Rational } from '@x/core';
import { colorSpaceOf } from '../cicp';
import { croppedSize, defined, fieldOrderOf, quarterTurn, validCrop } from '../shape';
import { ratio } from '../time';
import type { MasteringDisplay, VideoConfig } from '../types';
import { Id, type Element } from './ebml';

/** Range 1 is limited and 2 is full. */
export const FULL_RANGE = [undefined, false, true];
/** Across and down: 1 is on the first luma sample, 2 is halfway to the next. */
export const SITINGS = { left: [1, 2], center: [2, 2], topleft: [1, 1] };
export const PRIMARY_NAMES = ['red', 'green', 'blue', 'white'] as const;
export const INTERLACED = 1;
const PIXELS = 0;
/** The shapes of pixels in DVD, DV, HDV and ITU-T H.273, as width and height. */
// prettier-ignore
const USUAL_ASPECTS = [[2, 1], [3, 2], [4, 3], [8, 9], [32, 27], [16, 15], [64, 45], [10, 11], [40, 33], [12, 11], [16, 11]];

type Picture = Pick<VideoConfig, 'width' | 'height'> & Partial<VideoConfig>;

function pixelAspect(video: Element, picture: Picture): Rational | undefined {
  const { width, height } = croppedSize(picture);
  const [across, down] = [video.uint(Id.DisplayWidth), video.uint(Id.DisplayHeight)];
  if ((video.uint(Id.DisplayUnit) ?? PIXELS) !== PIXELS) return ratio((across ?? 0) * height, (down ?? 0) * width);
  if (across === undefined && down === undefined) return undefined;
  // mkvmerge repeats the coded size here even when it crops.
  if (across === picture.width && down === picture.height) return ratio(1, 1);
  const exact = ratio((across ?? width) * height, (down ?? height) * width);
  if (!across || across === width || (down ?? height) !== height) return exact;
  // A width in whole pixels has lost a fraction: 853x480 stands for 16:9.
  const [usual] = USUAL_ASPECTS.filter(([n, d]) => Math.round((width * n) / d) === across);
  return usual && !USUAL_ASPECTS.some(([n, d]) => width * n === across * d) ? ratio(usual[0], usual[1]) : exact;
}

function colorSpace(colour: Element): ColorSpace {
  const [primaries, transfer, matrix] = [Id.Primaries, Id.TransferCharacteristics, Id.MatrixCoefficients].map((id) =>
    colour.uint(id),
  );
  const [across, down] = [colour.uint(Id.ChromaSitingHorz), colour.uint(Id.ChromaSitingVert)];
  const chromaSiting = (['left', 'center', 'topleft'] as const).find(
    (name) => SITINGS[name][0] === across && SITINGS[name][1] === down,
  );
  return defined({
    ...colorSpaceOf(primaries, transfer, matrix, FULL_RANGE[colour.uint(Id.Range) ?? 0]),
    chromaSiting,
  });
}

function masteringDisplay(metadata: Element): MasteringDisplay {
  const points = PRIMARY_NAMES.map(
    (name, i) => [name, [0, 1].map((axis) => metadata.float(Id.PrimaryRChromaticityX + 2 * i + axis))] as const,
  );
  const isWhole = points.every(([, point]) => !point.includes(undefined));
  return defined({
    primaries: isWhole ? (Object.fromEntries(points) as MasteringDisplay['primaries']) : undefined,
    maxLuminance: metadata.float(Id.LuminanceMax),
    minLuminance: metadata.float(Id.LuminanceMin),
  });
}

/** A flat picture's pose: half a turn of yaw or pitch mirrors it, and roll turns it counter-clockwise. */
function pose(projection: Element): Pick<VideoConfig, 'rotation' | 'flip'> {
  if (projection.uint(Id.ProjectionType)) return {};
  const [yaw, pitch] = [Id.ProjectionPoseYaw, Id.ProjectionPosePitch].map(
    (id) => Math.abs(projection.float(id) ?? 0) === 180,
  );
  const roll = (projection.float(Id.ProjectionPoseRoll) ?? 0) + (pitch ? 180 : 0);
  return { rotation: quarterTurn(yaw !== pitch ? roll : -roll), flip: yaw !== pitch || undefined };
}

export function parsePicture(video: Element): Picture {
  const size = { width: video.uint(Id.PixelWidth) ?? 0, height: video.uint(Id.PixelHeight) ?? 0 };
  const edges = [Id.PixelCropLeft, Id.PixelCropTop, Id.PixelCropRight, Id.PixelCropBottom];
  const [left, top, right, bottom] = edges.map((id) => video.uint(id) ?? 0);
  const crop = validCrop(size, { left, top, right, bottom });
  const colour = video.child(Id.Colour);
  const mastering = colour.find(Id.MasteringMetadata);
  const [maxCll = 0, maxFall = 0] = [colour.uint(Id.MaxCll), colour.uint(Id.MaxFall)];
  const interlacing = video.uint(Id.FlagInterlaced);
  return defined({
    ...size,
    crop,
    pixelAspect: pixelAspect(video, { ...size, crop }),
    colorSpace: colorSpace(colour),
    // mkvmerge gives a field order without the flag. With the flag alone, the order may vary.
    fieldOrder:
      interlacing === 2
        ? undefined
        : (fieldOrderOf(video.uint(Id.FieldOrder)) ?? (interlacing === INTERLACED ? 'mixed' : undefined)),
    ...pose(video.child(Id.Projection)),
    masteringDisplay: mastering && masteringDisplay(mastering),
    contentLight: maxCll || maxFall ? { maxCll, maxFall } : undefined,
  });
}
