import type { Measurement } from '../../src/engine/measurement.js';
import { ModelError } from '../../src/engine/model-error.js';
import type { Network } from '../../src/engine/wifi/network.js';
import type { RunContext } from '../../src/study/run/run-jobs.js';
import { networkSubject } from '../../src/study/subjects/network/index.js';
import { defaultOptions } from '../compile/study/methods.js';

export interface Prediction {
  method: string;
  measurements: Measurement[];
  /** Warnings, or why there are no measurements. */
  remarks: string[];
}

/** What the best analytic model that applies says about a network as declared. */
export async function predict(network: Network, { executor, signal }: RunContext): Promise<Prediction> {
  const models = networkSubject.defaultMethods[0].flatMap((name) =>
    networkSubject.methods.filter((each) => each.name === name),
  );
  const method = models.find((each) => !each.objection?.(network));
  const none = (reason: string): Prediction => ({
    method: '',
    measurements: [],
    remarks: [`No prediction: ${reason}`],
  });
  if (!method)
    return none(`\`${models[0].name}\` does not apply, as ${models[0].objection?.(network)}. Run a simulation.`);
  const request = { curves: {}, options: defaultOptions(method), figure: false };
  try {
    const subject = { type: networkSubject.name, data: network };
    const { measurements, warnings = [] } = await executor.run(
      'evaluate',
      { subject, method: method.name, request },
      { signal },
    );
    return { method: method.name, measurements, remarks: warnings };
  } catch (error) {
    if (error instanceof ModelError) return none(error.message);
    throw error;
  }
}
