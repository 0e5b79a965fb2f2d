import { useLayoutEffect, useState } from 'preact/hooks';

export class Emitter<Value> {
  private readonly listeners = new Set<(value: Value) => void>();

  /** Gives a function that stops listening. */
  listen(listener: (value: Value) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(value: Value): void {
    for (const listener of this.listeners) listener(value);
  }
}

/** A value that changes. Only the components that read it are drawn again. */
export class Cell<Value> extends Emitter<Value> {
  constructor(public value: Value) {
    super();
  }

  override emit(value: Value): void {
    this.value = value;
    super.emit(value);
  }
}

export function useCell<Value>(cell: Cell<Value>): Value {
  const [value, setValue] = useState(cell.value);
  useLayoutEffect(() => {
    setValue(cell.value);
    return cell.listen(setValue);
  }, [cell]);
  return value;
}
