// The entry point of a worker thread.
import { constants, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { ModelError } from '../engine/model-error.js';
import { perform } from './tasks.js';
import type { Order, Reply, WorkerSetUp } from './worker-pool.js';

// Only on Linux is a priority the thread's own; elsewhere this would slow the whole process.
if ((workerData as WorkerSetUp).yields && process.platform === 'linux') setPriority(constants.priority.PRIORITY_LOW);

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
