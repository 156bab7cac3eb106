export { loadBlock, loadYuv, measure, packIndices, setUpSearch, tryRecord } from './fit';
export { bestMatch, blendAhead, blockError, isOpaque } from './match';
export { mergeAlpha, paint, setUpPaint } from './paint';
export { searchBand } from '../src/portable/band-search';
export { writeStream } from '../src/portable/stream-writer';
