import { fromEvent, merge, type Observable, take } from 'rxjs';

/** Emits on the first Ctrl-C or request to terminate. A second one ends the process at once, as usual. */
export const interrupt$: Observable<unknown> = merge(
  fromEvent(process, 'SIGINT'),
  fromEvent(process, 'SIGTERM'),
).pipe(take(1));
