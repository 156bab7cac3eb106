import { openStage } from '@x/testkit/site';

const PATIENCE = 40_000;
const SILENCE = Symbol();

async function answerOf(call) {
  let timer;
  const silence = new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE, SILENCE)));
  return Promise.race([call, silence]).finally(() => clearTimeout(timer));
}

/**
 * A stage that starts a new browser if the page stops answering, so that later scenes do not wait too. Headless Firefox has
 * done that on a busy machine, for a reason that is not known, so there the scene gets a second try.
 */
export async function openWatchedStage(browser, site, isStrict = false) {
  const open = () => openStage(browser, site, 'scenes.js', isStrict);
  let stage = await open();
  return {
    close: () => stage.close(),
    async run(name, ...args) {
      for (let tries = 0; tries < (browser === 'chromium' ? 1 : 2); tries++) {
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
