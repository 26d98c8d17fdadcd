// The entry point of a worker thread.
import workerpool from 'workerpool';
import { perform, type TaskInput, type TaskName } from './tasks.js';

workerpool.worker({
  perform: (task: TaskName, input: TaskInput<TaskName>) => perform(task, input, workerpool.workerEmit),
});
