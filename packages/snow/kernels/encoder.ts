export { forwardPass, subtractPrediction } from './encode/forward-wavelet';
export { liftWindow, meanSad, placeWindow, startErrors, windowError } from './encode/matching';
export { findEvents, quantise } from './encode/quantisation';
export { countLevels, optimiseBand } from './encode/optimise-band';
