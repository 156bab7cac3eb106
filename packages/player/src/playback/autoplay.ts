/** Whether the browser lets the page make a sound now. Its rules differ, so one of its own elements is asked. */
export function maySound(): boolean {
  const probe = new Audio();
  probe.play().catch(() => undefined);
  const isAllowed = !probe.paused;
  probe.pause();
  return isAllowed;
}
