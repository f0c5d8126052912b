// bbfetch runs no tasks, but metadata reads the list of them and their order.
import { intern } from "../../common/intern.js";
import { memoize } from "../../common/memo.js";
import type { Store } from "../../datastore/store.js";

const TASK_LIST = "__BBTASKS";

function listIn(value: unknown): readonly string[] {
  return Array.isArray(value) ? (value as string[]) : [];
}

const taskName = memoize(1000, (name) => intern(name.startsWith("do_") ? name : `do_${name}`));

export function tasksOf(store: Store): readonly string[] {
  return listIn(store.variable(TASK_LIST)?.value);
}

/** The tasks that must run before `task`. */
export function predecessorsOf(store: Store, task: string): readonly string[] {
  return listIn(store.flag(task, "deps"));
}

export function addTask(store: Store, name: string, after: readonly string[], before: readonly string[]): void {
  const task = taskName(name);
  store.setFlag(task, "task", 1);
  const tasks = tasksOf(store);
  if (!tasks.includes(task)) store.put(TASK_LIST, [...tasks, task]);
  store.setFlag(task, "deps", [...new Set([...predecessorsOf(store, task), ...after.map(taskName)])]);
  for (const successor of before.map(taskName)) {
    const predecessors = predecessorsOf(store, successor);
    if (!predecessors.includes(task)) store.setFlag(successor, "deps", [task, ...predecessors]);
  }
}

export function deleteTask(store: Store, name: string): void {
  const task = taskName(name);
  const others = tasksOf(store).filter((other) => other !== task);
  store.put(TASK_LIST, others);
  store.deleteFlag(task, "task");
  store.deleteFlag(task, "deps");
  for (const other of others) {
    const predecessors = predecessorsOf(store, other);
    if (!predecessors.includes(task)) continue;
    store.setFlag(
      other,
      "deps",
      predecessors.filter((predecessor) => predecessor !== task),
    );
  }
}

/** The tasks on any path from `first` to `last`, those two included. */
export function tasksBetween(store: Store, first: string, last: string): string[] {
  const leadsBack = new Map([[first, true]]);
  const visit = (task: string): boolean => {
    if (!leadsBack.has(task)) {
      leadsBack.set(task, false);
      leadsBack.set(task, predecessorsOf(store, task).filter(visit).length > 0);
    }
    return leadsBack.get(task)!;
  };
  return visit(last) ? [...leadsBack.keys()].filter((task) => leadsBack.get(task)) : [];
}
