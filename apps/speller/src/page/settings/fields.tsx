import type { JSX } from 'preact';

interface NumberFieldProps {
  readonly label: string;
  readonly initial: number;
  readonly range: readonly [number, number];
  readonly step?: number;
  readonly onValue: (value: number) => void;
}

/** Keeps its own text, so that a half-typed number is not rewritten. The form checks it on saving. */
export function NumberField({
  label,
  initial,
  range: [min, max],
  step = 1,
  onValue,
}: NumberFieldProps): JSX.Element {
  return (
    <label class="field">
      {label}
      <input
        type="number"
        required
        {...{ min, max, step }}
        defaultValue={initial}
        onInput={(event) => onValue(event.currentTarget.valueAsNumber)}
      />
    </label>
  );
}

interface SelectFieldProps<Value> {
  readonly label: string;
  readonly value: Value;
  readonly options: readonly (readonly [value: Value, name: string])[];
  readonly onValue: (value: Value) => void;
}

export function SelectField<Value>({ label, value, options, onValue }: SelectFieldProps<Value>): JSX.Element {
  return (
    <label class="field">
      {label}
      <select onChange={(event) => onValue(options[event.currentTarget.selectedIndex][0])}>
        {options.map(([option, name]) => (
          <option key={name} selected={option === value}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}
