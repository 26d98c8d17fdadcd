import { PATIENCE } from './wait.js';

export interface Verdict {
  title: string;
  error?: string;
}

/** Tests by title. They run in this order. */
export type Tests = Record<string, () => Promise<void>>;

/** Runs those tests whose titles match WLAN_EDITOR_GREP, or all of them. */
export async function runTests(tests: Tests, onVerdict?: (verdict: Verdict) => void): Promise<Verdict[]> {
  const { default: Mocha } = await import('mocha');
  class Silent extends Mocha.reporters.Base {}
  const mocha = new Mocha({ timeout: 4 * PATIENCE, reporter: Silent, grep: process.env.WLAN_EDITOR_GREP });
  for (const [title, test] of Object.entries(tests)) mocha.suite.addTest(new Mocha.Test(title, test));

  const verdicts: Verdict[] = [];
  const record = (verdict: Verdict): void => {
    verdicts.push(verdict);
    onVerdict?.(verdict);
  };
  await new Promise((resolve) =>
    mocha
      .run(resolve)
      .on('pass', ({ title }) => record({ title }))
      .on('fail', ({ title }, error: Error) => record({ title, error: error.stack ?? String(error) })),
  );
  return verdicts;
}

export function printVerdict({ title, error }: Verdict): void {
  console.log(error ? `  FAIL ${title}\n${error.replace(/^/gm, '       ')}` : `  ok   ${title}`);
}
