export { mergeAlpha, paint, paintSorted, setUpPaint } from './paint';
export { parse, setUpParse } from './parse';
export { sortRecords } from './sort';
