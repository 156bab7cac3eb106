export { mergeAlpha, paint, setUpPaint } from './paint';
export { parse, setUpParse } from './parse';
