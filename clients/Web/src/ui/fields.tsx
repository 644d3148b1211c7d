import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";

interface Labelled {
  label: string;
  hint?: string;
  /** Why the value cannot be used. It takes the hint's place. */
  fault?: string;
  isWide?: boolean;
}

interface Links {
  id: string;
  "aria-describedby"?: string;
  "aria-invalid"?: boolean;
}

function Field(props: Labelled & { children: (links: Links) => ComponentChildren }): JSX.Element {
  const { label, hint, fault, isWide, children } = props;
  const [id, note] = [useId(), fault ?? hint];
  const noteId = note ? `${id}-note` : undefined;
  return (
    <div class={isWide ? "field wide" : "field"}>
      <label for={id}>{label}</label>
      {children({ id, "aria-describedby": noteId, "aria-invalid": fault ? true : undefined })}
      {note && (
        <small id={noteId} class={fault ? "over" : "quiet"}>
          {note}
        </small>
      )}
    </div>
  );
}

interface TextProps extends Labelled {
  value: string;
  onChange: (value: string) => void;
  placeholder?: string;
  /** There is no "number", since that would take 0,2 for 2 in some languages. */
  type?: "text" | "search" | "password" | "date";
  inputMode?: "decimal" | "numeric";
}

export function TextField({ value, onChange, placeholder, type = "text", inputMode, ...rest }: TextProps): JSX.Element {
  const shown = { value, placeholder, inputMode, type: type as "text", autocomplete: "off", spellcheck: false };
  return (
    <Field {...rest}>
      {(links) => <input {...links} {...shown} onInput={(event) => onChange(event.currentTarget.value)} />}
    </Field>
  );
}

/** A value and its text, or one word for both. */
export type Option = string | readonly [value: string, text: string];

export function Options({ options }: { options: readonly Option[] }): JSX.Element {
  const pairs = options.map((option) => (typeof option === "string" ? [option, option] : option));
  return (
    <>
      {pairs.map(([value, text]) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
    </>
  );
}

interface ChoiceProps extends Labelled {
  value: string;
  options: readonly Option[];
  onChange: (value: string) => void;
}

export function Choice({ value, options, onChange, ...rest }: ChoiceProps): JSX.Element {
  return (
    <Field {...rest}>
      {(links) => (
        <select {...links} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
          <Options options={options} />
        </select>
      )}
    </Field>
  );
}

interface TickProps {
  label: string;
  isOn: boolean;
  onChange: (isOn: boolean) => void;
}

export function Tick({ label, isOn, onChange }: TickProps): JSX.Element {
  return (
    <label class="tick">
      <input type="checkbox" checked={isOn} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}

interface FileProps extends Labelled {
  onPick: (files: File[]) => void;
  takes?: "one" | "several" | "folder";
  isDisabled?: boolean;
}

export function FileField({ onPick, takes = "one", isDisabled, ...rest }: FileProps): JSX.Element {
  // The field is emptied, or the next aircraft under the same file name would go unnoticed.
  function pick(input: HTMLInputElement) {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length > 0) onPick(files);
  }
  const kind = { multiple: takes === "several", webkitdirectory: takes === "folder", disabled: isDisabled };
  return (
    <Field {...rest}>
      {(links) => <input {...links} {...kind} type="file" onChange={(event) => pick(event.currentTarget)} />}
    </Field>
  );
}
