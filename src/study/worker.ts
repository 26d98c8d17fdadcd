// The entry point of a worker thread.
import { parentPort } from 'node:worker_threads';
import { ModelError } from '../engine/model-error.js';
import { perform } from './tasks.js';
import type { Order, Reply } from './worker-pool.js';

function reply(message: Reply): void {
  parentPort?.postMessage(message);
}

parentPort?.on('message', ({ task, input }: Order) => {
  perform(task, input, (progress) => reply({ progress })).then(
    (output) => reply({ output }),
    (error: unknown) => {
      // Anything else is a fault, which ends this worker.
      if (!(error instanceof ModelError)) throw error;
      reply({ refusal: error.message });
    },
  );
});
