import { MkvOutputFormat, MovOutputFormat, Mp4OutputFormat, WebMOutputFormat } from 'mediabunny';
import type { Sink } from '../io/sink';
import type { VideoConfig } from '../types';
import { MediabunnyMuxer } from './muxer';
import { standIn } from './stand-in';

/** Writes AV1 as MP4. The sink must be able to patch. */
export class Mp4Muxer extends MediabunnyMuxer {
  constructor(sink: Sink, video: VideoConfig) {
    // The index goes last, because putting it first would hold the whole file in memory.
    super(sink, video, { format: new Mp4OutputFormat({ fastStart: false }) });
  }
}

/** Writes AV1 as WebM. The sink must be able to patch. */
export class WebmMuxer extends MediabunnyMuxer {
  constructor(sink: Sink, video: VideoConfig) {
    super(sink, video, { format: new WebMOutputFormat() });
  }
}

/** Writes any of the four codecs as Matroska; all but AV1 go in a VFW track. The sink must be able to patch. */
export class MatroskaMuxer extends MediabunnyMuxer {
  constructor(sink: Sink, video: VideoConfig) {
    const format = new MkvOutputFormat();
    super(sink, video, { format, standIn: video.codec === 'av1' ? undefined : standIn(video, 'Matroska') });
  }
}

/** Writes Snow, RV60 or BTIC1H as QuickTime. The sink must be able to patch. */
export class MovMuxer extends MediabunnyMuxer {
  constructor(sink: Sink, video: VideoConfig) {
    super(sink, video, { format: new MovOutputFormat({ fastStart: false }), standIn: standIn(video, 'MOV') });
  }
}
