export const traceTasks = {};
