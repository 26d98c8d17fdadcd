import { setTimeout as sleep } from 'node:timers/promises';

/** No test asserts on time; this only ends a hang, and allows for a loaded machine. */
export const PATIENCE = Number(process.env.WLAN_EDITOR_PATIENCE ?? 90) * 1000;

/** Repeats `attempt` until it no longer throws, and gives its last error if it never stops. */
export async function eventually<T>(attempt: () => T | PromiseLike<T>, patience = PATIENCE): Promise<T> {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(100);
    }
  }
}
