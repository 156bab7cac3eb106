// Runs in the page, for the tests and the benchmark.
/* global document, window, AudioBufferSourceNode, OffscreenCanvas, requestAnimationFrame */

const next = (target, type) =>
  new Promise((resolve, reject) => {
    target.addEventListener(type, resolve, { once: true });
    if (type !== 'error') target.addEventListener('error', () => reject(new Error(target.error.message)));
  });
const noticeOf = (video) => video.shadowRoot.querySelector('[role=status]').textContent;
const nextFrame = () => new Promise(requestAnimationFrame);

async function create(properties, script = '/x-video.js') {
  await import(script);
  document.body.replaceChildren();
  return document.body.appendChild(Object.assign(document.createElement('x-video'), properties));
}

async function loaded(properties, script) {
  const video = await create(properties, script);
  await next(video, 'loadeddata');
  return video;
}

async function seek(video, time) {
  video.currentTime = time;
  await next(video, 'seeked');
}

async function playUntil(video, time) {
  await video.play();
  while (video.currentTime < time && !video.ended) await nextFrame();
}

function pixelAt(video, x, y) {
  const canvas = video.shadowRoot.querySelector('canvas');
  const context = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true });
  context.drawImage(canvas, Math.floor(x * canvas.width), Math.floor(y * canvas.height), 1, 1, 0, 0, 1, 1);
  return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}

/** Notes when each beep will be heard, from what is handed to Web Audio and without asking the element. */
function listen() {
  const { start, stop } = AudioBufferSourceNode.prototype;
  const played = new Map();
  AudioBufferSourceNode.prototype.start = function (when, offset) {
    played.set(this, { when, offset, until: Infinity });
    start.call(this, when, offset);
  };
  AudioBufferSourceNode.prototype.stop = function () {
    played.get(this).until = this.context.currentTime;
    stop.call(this);
  };
  return {
    context: () => [...played.keys()].at(-1)?.context,
    /** In the context's time. */
    beeps() {
      Object.assign(AudioBufferSourceNode.prototype, { start, stop });
      const loud = [...played].flatMap(([{ buffer }, { when, offset, until }]) =>
        [...buffer.getChannelData(0)]
          .flatMap((sample, i) => (Math.abs(sample) > 0.1 ? when - offset + i / buffer.sampleRate : []))
          .filter((time) => time >= when && time < until),
      );
      return loud.filter((time, i) => !(time - loud[i - 1] < 0.1));
    },
  };
}

/** For a file with a flash and a beep each second: by how many milliseconds each flash follows its beep. */
export async function offsets(src, stretches) {
  const video = await loaded({ src });
  const sound = listen();
  const flashes = [];
  for (const [from, to, playbackRate] of stretches) {
    await seek(Object.assign(video, { playbackRate }), from);
    await video.play();
    for (let wasWhite = true; video.currentTime < to && !video.ended;) {
      // After the element's own callback of this animation frame.
      await nextFrame().then(() => new Promise((resolve) => setTimeout(resolve)));
      const [now, stamp] = [performance.now(), sound.context()?.getOutputTimestamp()];
      const isWhite = pixelAt(video, 0.5, 0.5).every((value) => value > 230);
      if (isWhite && !wasWhite && stamp) flashes.push(stamp.contextTime + (now - stamp.performanceTime) / 1000);
      wasWhite = isWhite;
    }
  }
  video.pause();
  const beeps = sound.beeps();
  const nearest = (flash) => beeps.map((beep) => 1000 * (flash - beep)).sort((a, b) => Math.abs(a) - Math.abs(b))[0];
  return { offsets: flashes.map(nearest), notice: noticeOf(video) };
}

/** Plays for some seconds of real time, and tells how that went. */
export async function watch(src, seconds) {
  await import('/x-video.js');
  const start = performance.now();
  const video = await loaded({ src, loop: true });
  const firstPicture = performance.now() - start;
  await video.play();
  let stalls = 0;
  video.addEventListener('waiting', () => (stalls += !video.seeking));
  await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  video.pause();
  return { firstPicture, stalls, ...video.getVideoPlaybackQuality() };
}

/** Loads, seeks near the end and plays out, noting the events. */
export async function playOut(source, script) {
  const events = [];
  const file = source.startsWith('file:') && new File([await (await fetch(source.slice(5))).blob()], 'film');
  const video = await create(file ? { srcObject: file } : { src: source }, script);
  const types = 'loadstart loadedmetadata loadeddata canplay seeking seeked play playing pause ended error'.split(' ');
  for (const type of types) video.addEventListener(type, () => events.includes(type) || events.push(type));
  await next(video, 'canplay');
  const { videoWidth, videoHeight, duration } = video;
  await seek(video, duration - 0.4);
  await Promise.all([video.play(), next(video, 'ended')]);
  const { paused, ended } = video;
  return {
    events,
    videoWidth,
    videoHeight,
    duration,
    paused,
    ended,
    isAtEnd: video.currentTime === video.duration,
    notice: noticeOf(video),
  };
}

/** The colour at some places of the picture that is shown at a time, and how large it is on the page. */
export async function look(src, time, places, style = '') {
  const video = await loaded({ src, style });
  await seek(video, time);
  const sizeOf = (element) => ['width', 'height'].map((side) => Math.round(element.getBoundingClientRect()[side]));
  const sizes = [video, video.shadowRoot.querySelector('canvas')].map(sizeOf);
  return { sizes, colours: places.map((place) => pixelAt(video, ...place)) };
}

export async function playBriefly(properties, until) {
  const video = await loaded(properties);
  await playUntil(video, until);
  return { notice: noticeOf(video), paused: video.paused };
}

/** Plays across the end of a looping file. */
export async function loop(src) {
  const video = await loaded({ src, loop: true });
  await seek(video, video.duration - 0.2);
  await Promise.all([video.play(), next(video, 'seeked')]);
  await playUntil(video, 0.2);
  return { ended: video.ended, paused: video.paused };
}

export async function refuse(src) {
  const video = await create({ src });
  await next(video, 'error');
  return { ...video.error, notice: noticeOf(video), play: await video.play().catch(({ name }) => name) };
}

/** What happens to a page that tries to play without a gesture. */
export async function autoplay(src, script) {
  const video = await loaded({ src, autoplay: true }, script);
  const withSound = [video.paused, await video.play().catch(({ name }) => name)];
  await playUntil(Object.assign(video, { muted: true }), 0.2);
  const muted = video.paused;
  video.muted = false;
  return { withSound, muted, unmuted: video.paused };
}

/** Counts the workers that are alive while the element is moved, removed and put back. */
export async function comeAndGo(src) {
  const { Worker } = window;
  let alive = 0;
  window.Worker = class extends Worker {
    count = alive++;
    terminate() {
      alive--;
      super.terminate();
    }
  };
  const video = await loaded({ src });
  await seek(video, 1);
  const counts = [];
  for (const step of [() => document.body.append(video), () => video.remove(), () => document.body.append(video)]) {
    step();
    await nextFrame();
    counts.push(alive);
  }
  window.Worker = Worker;
  if (video.readyState < 2) await next(video, 'loadeddata');
  return { counts, time: video.currentTime };
}

/** Where a new source starts after the element has been off the page, and whether a film that had ended plays again. */
export async function comeBack(src, other) {
  const video = await loaded({ src });
  const putBack = async (properties) => {
    video.remove();
    await nextFrame();
    await next(document.body.appendChild(Object.assign(video, properties)), 'loadeddata');
  };
  await seek(video, 1);
  await putBack({ src: other });
  const start = video.currentTime;
  await seek(video, video.duration);
  await putBack({});
  await video.play();
  return { start, playsAgain: video.currentTime < 1 };
}

/** The state of an element whose worker fails in a seek while it plays. */
export async function breakDown(src) {
  const video = await loaded({ src, controls: true });
  await video.play();
  const { postMessage } = window.Worker.prototype;
  window.Worker.prototype.postMessage = () => {
    throw new Error('the worker is gone');
  };
  video.currentTime = 1;
  await next(video, 'error');
  window.Worker.prototype.postMessage = postMessage;
  video.currentTime = 0.5;
  await nextFrame();
  const { paused, seeking, currentTime } = video;
  return { paused, seeking, currentTime, button: video.shadowRoot.querySelector('.play').title };
}

/** Changes the source and seeks while files are still opening. */
export async function hurry(src, other) {
  const video = await create({ src });
  const interrupted = video.play().catch(({ name }) => name);
  await next(video, 'loadedmetadata');
  Object.assign(video, { src: other, currentTime: 0.5 });
  await next(video, 'loadedmetadata');
  const early = video.currentTime;
  await seek(video, 1);
  const { currentTime, paused, readyState } = video;
  return { play: await interrupted, early, currentTime, paused, readyState, notice: noticeOf(video) };
}
