import { openStage } from '@x/testkit/site';

const PATIENCE = 40_000;
const SILENCE = Symbol();

async function answerOf(call) {
  let timer;
  const silence = new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE, SILENCE)));
  return Promise.race([call, silence]).finally(() => clearTimeout(timer));
}

/**
 * A stage that runs a scene once more, in a new browser, if the page stops answering. Headless Firefox has done so on a
 * busy machine, for a reason that is not known, and every later scene would then wait too.
 */
export async function openWatchedStage(browser, site, isStrict = false) {
  const open = () => openStage(browser, site, 'scenes.js', isStrict);
  let stage = await open();
  return {
    close: () => stage.close(),
    async run(name, ...args) {
      for (let tries = 0; tries < 2; tries++) {
        const answer = await answerOf(stage.run(name, ...args));
        if (answer !== SILENCE) return answer;
        console.warn(`${browser} did not answer in the scene ${name}`);
        await stage.close();
        stage = await open();
      }
      throw new Error(`the scene ${name} hangs in ${browser}`);
    },
  };
}
