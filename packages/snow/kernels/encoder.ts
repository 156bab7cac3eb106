export { forwardPass, subtractPrediction } from './encode/forward-wavelet';
export { addWindow, meanSad, startErrors, windowError } from './encode/matching';
export { findEvents, quantise } from './encode/quantisation';
