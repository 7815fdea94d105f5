import type { VNode } from "preact";
import { saveCsv } from "./download.ts";

interface ChoiceProps<T> {
  label: string;
  value: T;
  choices: readonly (readonly [value: T, name: string])[];
  onChange(value: T): void;
}

/** A labelled drop-down list. With autocomplete, Back would restore its choice and leave the plots as they began. */
export function Choice<T>({ label, value, choices, onChange }: ChoiceProps<T>): VNode {
  return (
    <label>
      <span>{label}</span>
      <select
        aria-label={label}
        autocomplete="off"
        onChange={(event) => onChange(choices[event.currentTarget.selectedIndex][0])}
      >
        {choices.map(([choice, name]) => <option key={name} selected={choice === value}>{name}</option>)}
      </select>
    </label>
  );
}

export function CsvButton({ title, rows }: { title: string; rows(): (string | number)[][] }): VNode {
  return <button type="button" title="Save its data as CSV" onClick={() => saveCsv(title, rows())}>CSV</button>;
}
